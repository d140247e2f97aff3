using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// The graph of a symmetric matrix, with a node for each block of variables. An edge is listed at both its ends, once, and no node is
/// its own neighbour.
/// </summary>
internal sealed class BlockGraph(int[] sizes, int[] starts, int[] neighbours)
{
    /// <summary>A longer run of like variables is cut into several blocks, so that panels can be made of whole ones.</summary>
    public const int LargestBlock = 16;

    /// <summary>The variables in each block.</summary>
    public int[] Sizes { get; } = sizes;

    public int Count => Sizes.Length;

    public int Edges => starts[Count];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Around(int node) => neighbours.AsSpan(starts[node], Degree(node));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Degree(int node) => starts[node + 1] - starts[node];

    /// <summary>The graph of some entries, in which consecutive variables with the same neighbours are one block.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static BlockGraph OfEntries(int size, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        var variables = OfVariables(size, rows, columns);
        int[] blockOf = new int[size], sizes = new int[size];
        int count = 0;
        ulong last = 0;
        for (int j = 0; j < size; j++)
        {
            // A false match would only store some zeros, since a block gets the neighbours of all its variables.
            ulong hash = Scramble(j);
            foreach (int other in variables.Around(j))
                hash += Scramble(other);

            if (j == 0 || hash != last || sizes[count - 1] == LargestBlock)
                count++;

            last = hash;
            blockOf[j] = count - 1;
            sizes[count - 1]++;
        }

        if (count == size)
            return variables;

        var blocks = new Builder(count, variables.Edges / 2);
        for (int j = 0; j < size; j++)
        {
            foreach (int other in variables.Around(j))
                blocks.Link(blockOf[other]);

            if (j + 1 == size || blockOf[j + 1] != blockOf[j])
                blocks.EndNode();
        }

        return blocks.Finish(sizes[..count]);
    }

    /// <summary>The graph of some entries, with a node for each variable.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static BlockGraph OfVariables(int size, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        int[] ends = new int[size + 1];
        for (int k = 0; k < rows.Length; k++)
        {
            ends[rows[k] + 1]++;
            ends[columns[k] + 1]++;
        }

        Counts.Accumulate(ends);
        int[] listed = GC.AllocateUninitializedArray<int>(ends[size]);
        for (int k = 0; k < rows.Length; k++)
        {
            listed[ends[rows[k]]++] = columns[k];
            listed[ends[columns[k]]++] = rows[k];
        }

        var graph = new Builder(size, listed);
        for (int j = 0, k = 0; j < size; j++)
        {
            for (; k < ends[j]; k++)
                graph.Link(listed[k]);

            graph.EndNode();
        }

        return graph.Finish(Counts.Filled(size, 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Scramble(int index)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        ulong bits = ((ulong)index + 1) * GoldenRatio;
        return (bits ^ (bits >> 32)) * GoldenRatio;
    }

    /// <summary>Takes the neighbours of one node after another, and leaves out repeats.</summary>
    public struct Builder(int count, int[] room)
    {
        private readonly int[] _starts = new int[count + 1], _linkedTo = Counts.Filled(count, -1);
        private int[] _neighbours = room;
        private int _node, _edges;

        public Builder(int count, int likelyEdges)
            : this(count, GC.AllocateUninitializedArray<int>(likelyEdges))
        {
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Link(int other)
        {
            if (_linkedTo[other] == _node || other == _node)
                return;
            if (_edges == _neighbours.Length)
                _neighbours = Grow(_neighbours);

            _linkedTo[other] = _node;
            _neighbours[_edges++] = other;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void EndNode() => _starts[++_node] = _edges;

        public readonly BlockGraph Finish(int[] sizes) => new(sizes, _starts, _neighbours);

        private static int[] Grow(int[] items)
        {
            long length = (2L * items.Length) + 1;
            PinnedArray.CheckTotal(2.0 * length * sizeof(int));
            if (length > Array.MaxLength)
                throw new InsufficientMemoryException("The matrix has more entries than an array can hold.");

            Array.Resize(ref items, (int)length);
            return items;
        }
    }
}
