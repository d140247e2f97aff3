using System.Runtime.InteropServices;

namespace Composable;

/// <summary>A column of vectors of one length. Only entries other than 0 are stored, so memory follows them and not the length.</summary>
/// <param name="source">The column.</param>
/// <param name="declared">The length of its vectors, or 0 if its type has none, as in a data frame. The first vector then tells.</param>
/// <param name="slots">The names of their entries, if they have any.</param>
/// <param name="cell">Gives the vector in the cursor's row.</param>
/// <param name="cells">The cursor, for the place of a fault.</param>
/// <param name="largest">The largest number that the data set's type holds.</param>
internal sealed class VectorStore(SourceColumn source, int declared, string[] slots, VectorGetter cell, ViewCells cells, double largest)
    : ColumnStore(source)
{
    /// <summary>Entries lie in blocks of this many, since one list would copy them all each time that it grew.</summary>
    private const int BlockLength = 1 << 12;

    private readonly List<(int Index, double Value)> _fetched = [];
    private readonly List<(int[] Indices, double[] Values)> _blocks = [];
    private readonly List<long> _rowStarts = [0];
    private int _first;

    public override int Width => declared > 0 ? declared : _first;

    public override IReadOnlyList<string> SlotNames => slots.Length == Width ? slots : [];

    public override CellState Fetch()
    {
        _fetched.Clear();
        int length = cell(_fetched);

        // A frame has an empty vector where it has none.
        if (length == 0 && declared == 0)
            return CellState.Gap;

        _first = _first == 0 ? length : _first;
        int width = Width;

        // Kernels trust a matrix's indices, and ML.NET checks neither them nor that a vector keeps to the schema.
        if (length != width)
            throw Refusal($"has {length} values, and {(declared > 0 ? "the column's type says" : "the first had")} {width}");

        int previous = -1;
        var state = CellState.Valid;
        foreach (var (index, value) in CollectionsMarshal.AsSpan(_fetched))
        {
            if (index <= previous || index >= width)
                throw Refusal($"has the index {index}. Indices must rise from 0 and stay below {width}");

            previous = index;
            state = state == CellState.Valid ? StateOf(value, largest) : state;
        }

        return state;
    }

    public override void Keep()
    {
        long end = _rowStarts[^1];
        foreach (var (index, value) in CollectionsMarshal.AsSpan(_fetched))
        {
            if (value == 0)
                continue;

            int place = (int)(end % BlockLength);
            if (place == 0)
                _blocks.Add((new int[BlockLength], new double[BlockLength]));

            _blocks[^1].Indices[place] = index;
            _blocks[^1].Values[place] = value;
            end++;
        }

        _rowStarts.Add(end);
    }

    public override void Gather(int row, int first, List<int> indices, List<double> values)
    {
        for (long entry = _rowStarts[row]; entry < _rowStarts[row + 1]; entry++)
        {
            var block = _blocks[(int)(entry / BlockLength)];
            indices.Add(first + block.Indices[entry % BlockLength]);
            values.Add(block.Values[entry % BlockLength]);
        }
    }

    private ArgumentException Refusal(string fault) => new($"The vector in {cells.Place(Source.Name)} {fault}.");
}
