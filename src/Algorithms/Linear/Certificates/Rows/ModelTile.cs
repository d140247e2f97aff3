namespace Composable;

/// <summary>The numbers of one tile of rows under a <see cref="RowModel{T}"/>. A table has a line for each output.</summary>
internal readonly ref struct ModelTile<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Tables = 5;

    [ThreadStatic]
    private static T[]? _threadMemory;

    private readonly Span<T> _memory;

    /// <summary>Takes this thread's memory, so a thread can have one tile at a time.</summary>
    public ModelTile(int count, int outputs)
    {
        int length = TileBuffers<T>.Length + (Tables * outputs * Tile.MostRows);
        if (_threadMemory is null || _threadMemory.Length < length)
            _threadMemory = new T[length];
        _memory = _threadMemory;
        Count = count;
        Outputs = outputs;
    }

    public int Count { get; }

    public int Outputs { get; }

    /// <summary>The labels and weights, and two spare lines.</summary>
    public TileBuffers<T> Rows => new(_memory[..TileBuffers<T>.Length]);

    /// <summary>The outputs z at the point.</summary>
    public Span<T> Margins => Table(0);

    /// <summary>The change Δ of each output.</summary>
    public Span<T> Changes => Table(1);

    /// <summary>The row's weight times the model's slope α.</summary>
    public Span<T> Slopes => Table(2);

    /// <summary>The row's weight times the model's curvature c. With several outputs the row's Hessian is diag(c) − ccᵀ/Σc.</summary>
    public Span<T> Curvatures => Table(3);

    /// <summary>A small change on top of <see cref="Changes"/>. Added last, it can cancel their rounding error.</summary>
    public Span<T> Corrections => Table(4);

    public Span<T> Line(Span<T> table, int output) => table.Slice(output * Tile.MostRows, Count);

    /// <summary>One entry of a row's Hessian in its outputs.</summary>
    public double Hessian(int row, int first, int second)
    {
        double own = Curvatures[(first * Tile.MostRows) + row].ToDouble();
        if (Outputs == 1 || own == 0)
            return own;

        // The sum of the others is taken directly, because total − own cancels when one class is nearly certain.
        double others = 0;
        for (int k = 0; k < Outputs; k++)
            others += k == first ? 0 : Curvatures[(k * Tile.MostRows) + row].ToDouble();
        double share = own / (own + others);
        return share * (first == second ? others : -Curvatures[(second * Tile.MostRows) + row].ToDouble());
    }

    /// <summary>Replaces each row's changes by its Hessian times them.</summary>
    public void MultiplyChangesByHessian()
    {
        Span<T> changes = Changes, curvatures = Curvatures;
        if (Outputs == 1)
        {
            Vectors.Multiply<T>(Line(changes, 0), Line(curvatures, 0), 1, Line(changes, 0));
            return;
        }

        for (int row = 0; row < Count; row++)
        {
            T origin = changes[Largest(curvatures, row)];
            T total = T.Zero, sum = T.Zero;
            for (int at = row; at < changes.Length; at += Tile.MostRows)
            {
                changes[at] -= origin;
                total += curvatures[at];
                sum += curvatures[at] * changes[at];
            }

            T mean = total > T.Zero ? sum / total : T.Zero;
            for (int at = row; at < changes.Length; at += Tile.MostRows)
                changes[at] = curvatures[at] * (changes[at] - mean);
        }
    }

    /// <summary>The place of a row's largest entry in a table. Changes that are measured from that output's do not cancel.</summary>
    public static int Largest(ReadOnlySpan<T> table, int row)
    {
        int largest = row;
        for (int at = row; at < table.Length; at += Tile.MostRows)
            largest = table[at] > table[largest] ? at : largest;
        return largest;
    }

    private Span<T> Table(int index) =>
        _memory.Slice(TileBuffers<T>.Length + (index * Outputs * Tile.MostRows), Outputs * Tile.MostRows);
}
