using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>
/// Finds the class probabilities of a tile's rows, at a point or from known margins. Lanes are
/// rows, so any number of classes fills them.
/// </summary>
internal readonly ref struct SoftmaxSource<T>(
    RowTerms<T> terms, BlockLayout layout, ReadOnlySpan<T> point, ReadOnlySpan<T> batchWeights, ReadOnlySpan<T> margins)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _point = point;
    private readonly ReadOnlySpan<T> _batchWeights = batchWeights;
    private readonly ReadOnlySpan<T> _margins = margins;

    public RowTerms<T> Terms => terms;

    public int Classes => layout.Count;

    /// <summary>How the point, and any directions and sums, lie in memory.</summary>
    public BlockLayout Layout => layout;

    public static Span<T> Line(Span<T> table, int index, int count) => LineTables<T>.Line(table, index, count);

    /// <summary>One of this thread's two tables, each with a line for each class.</summary>
    public Span<T> Table(int index) => LineTables<T>.Get(index, Classes);

    /// <summary>Loads the tile's labels and weights, and writes the outputs to the table.</summary>
    public void Load(scoped RowSet rows, int offset, scoped TileBuffers<T> tile, scoped Span<T> table)
    {
        terms.Load(rows, offset, _batchWeights, tile);
        if (_margins.IsEmpty)
            terms.MultiplyBlock(rows, layout, _point, table);

        for (int k = 0; k < Classes; k++)
        {
            if (!_margins.IsEmpty)
                _margins.Slice((k * (_margins.Length / Classes)) + offset, rows.Count).CopyTo(Line(table, k, rows.Count));

            Line(table, k, Tile.MostRows).Slice(rows.Count, Tile.SpareLanes<T>(rows.Count)).Clear();
        }
    }

    /// <summary>Loads a tile and leaves its probabilities in a table.</summary>
    public Span<T> Probabilities(scoped RowSet rows, int offset, scoped TileBuffers<T> tile, int index = 0)
    {
        var table = Table(index);
        Load(rows, offset, tile, table);
        Normalize(rows.Count, tile, table, toSlopes: false);
        return table;
    }

    /// <summary>Turns outputs into probabilities, or into weighted slopes and returns the weighted loss.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static double Normalize(int count, scoped TileBuffers<T> tile, scoped Span<T> table, bool toSlopes)
    {
        int stride = Tile.MostRows / Vector<T>.Count;
        var lines = MemoryMarshal.Cast<T, Vector<T>>(table);
        Vector<T> loss = default, one = Vector<T>.One;
        for (int i = 0; i * Vector<T>.Count < count; i++)
        {
            Vector<T> label = new(tile.Labels[(i * Vector<T>.Count)..]), weight = new(tile.Weights[(i * Vector<T>.Count)..]);
            Vector<T> top = lines[i], own = default, lesser = default, ties = -one, number = default;
            for (int at = i + stride; at < lines.Length; at += stride)
                top = Vector.MaxNative(top, lines[at]);

            // The largest term is 1. Summing the rest apart keeps a small loss accurate.
            for (int at = i; at < lines.Length; at += stride)
            {
                var below = lines[at] - top;
                var isTop = Vector.Equals(below, Vector<T>.Zero);
                own += below & Vector.Equals(label, number);
                var term = FormulaMath.ExpOfNonPositive(below);
                lines[at] = term;
                lesser += Vector.AndNot(term, isTop);
                ties += isTop & one;
                number += one;
            }

            lesser += ties;
            var share = one / (one + lesser);
            var isIdle = Vector.Equals(weight, Vector<T>.Zero);
            number = default;

            // The label's slope is p − 1. Where the label is the likeliest class that would cancel, and it is minus the others' sum.
            var isRight = Vector.Equals(own, Vector<T>.Zero);
            for (int at = i; at < lines.Length; at += stride)
            {
                var chance = lines[at] * share;
                var ownSlope = Vector.ConditionalSelect(isRight, -lesser * share, chance - one);
                var slope = Vector.ConditionalSelect(Vector.Equals(label, number), ownSlope, chance);
                lines[at] = Vector.AndNot(toSlopes ? weight * slope : chance, isIdle);
                number += one;
            }

            loss += toSlopes ? Vector.AndNot(weight * (FormulaMath.Log1P(lesser) - own), isIdle) : default;
        }

        return Vector.Sum(loss).ToDouble();
    }
}
