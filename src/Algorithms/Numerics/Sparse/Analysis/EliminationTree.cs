using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// The elimination tree of an ordered graph, numbered in postorder, and the length of each block's rows of the factor. It takes time in
/// the graph's edges, however large the factor is (Gilbert, Ng and Peyton 1994).
/// </summary>
internal sealed class EliminationTree
{
    public const int None = -1;

    [MethodImpl(Compile.OutOfLine)]
    public EliminationTree(BlockGraph graph, int[] order)
    {
        int[] parents = FindParents(graph, order), numbers = NumberInPostorder(parents);
        Blocks = new int[order.Length];
        Parents = new int[order.Length];
        for (int k = 0; k < order.Length; k++)
        {
            Blocks[numbers[k]] = order[k];
            Parents[numbers[k]] = parents[k] == None ? None : numbers[parents[k]];
        }

        Heights = CountHeights(graph, Blocks, Parents);
    }

    /// <summary>The graph's node at each node of the tree.</summary>
    public int[] Blocks { get; }

    public int[] Parents { get; }

    /// <summary>The variables in a block and in the later blocks that the factor ties it to.</summary>
    public int[] Heights { get; }

    [MethodImpl(Compile.OutOfLine)]
    private static int[] FindParents(BlockGraph graph, int[] order)
    {
        int[] places = Counts.Invert(order), parents = Counts.Filled(order.Length, None), ancestors = Counts.Filled(order.Length, None);
        for (int k = 0; k < order.Length; k++)
        {
            foreach (int other in graph.Around(order[k]))
            {
                for (int node = places[other], next; node != None && node < k; node = next)
                {
                    next = ancestors[node];
                    ancestors[node] = k;
                    if (next == None)
                        parents[node] = k;
                }
            }
        }

        return parents;
    }

    /// <summary>Each subtree gets a range of numbers, which is handed out to its root and its children from the end.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static int[] NumberInPostorder(int[] parents)
    {
        int[] sizes = Counts.Filled(parents.Length, 1), numbers = new int[parents.Length], ends = new int[parents.Length];
        for (int node = 0; node < parents.Length; node++)
        {
            if (parents[node] != None)
                sizes[parents[node]] += sizes[node];
        }

        int rootsEnd = parents.Length;
        for (int node = parents.Length - 1; node >= 0; node--)
        {
            ref int end = ref parents[node] == None ? ref rootsEnd : ref ends[parents[node]];
            numbers[node] = end - 1;
            ends[node] = end - 1;
            end -= sizes[node];
        }

        return numbers;
    }

    /// <summary>
    /// A block occurs in the rows on the paths up to it from its earlier neighbours. Its size is added at each of those, and taken off
    /// where two paths join and above the block itself, so that a sum over a subtree counts it once.
    /// </summary>
    [MethodImpl(Compile.OutOfLine)]
    private static int[] CountHeights(BlockGraph graph, int[] blocks, int[] parents)
    {
        int count = blocks.Length;
        int[] places = Counts.Invert(blocks), heights = new int[count], lastSeen = Counts.Filled(count, None), joined = Counts.Filled(count, None);
        for (int node = 0; node < count; node++)
        {
            foreach (int other in graph.Around(blocks[node]))
            {
                int later = places[other];
                if (later < node)
                    continue;

                heights[node] += graph.Sizes[other];
                if (lastSeen[later] != None)
                    heights[UnfinishedAncestor(joined, lastSeen[later])] -= graph.Sizes[other];

                lastSeen[later] = node;
            }

            int size = graph.Sizes[blocks[node]];
            if (lastSeen[node] == None)
                heights[node] += size;
            if (parents[node] != None)
                heights[parents[node]] += heights[node] - size;

            joined[node] = parents[node];
        }

        return heights;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int UnfinishedAncestor(int[] joined, int node)
    {
        int root = node;
        while (joined[root] != None)
            root = joined[root];

        for (int next; node != root; node = next)
        {
            next = joined[node];
            joined[node] = root;
        }

        return root;
    }
}
