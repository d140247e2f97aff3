using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// An order of elimination that keeps the factor sparse. Minimum degree reads a node's list each time that a neighbour goes, which is
/// slow for a node with many. So independent blocks that hang on such nodes go first, as points do before cameras, and dense rows go last.
/// </summary>
internal static class FillOrdering
{
    /// <summary>A block is independent if each of its neighbours has this many times its degree.</summary>
    private const int HubRatio = 4;

    /// <summary>The clique of a block with more neighbours than this is too long to write out.</summary>
    private const int MostIndependentDegree = 32;

    /// <summary>A node is dense with more neighbours than this times the root of the nodes' number, as in Amestoy, Davis and Duff's code.</summary>
    private const double DenseDegree = 10;

    private const int Independent = -1, Dense = -2;

    [MethodImpl(Compile.OutOfLine)]
    public static int[] Of(BlockGraph graph, double largestFront, Interruption interruption)
    {
        int[] order = new int[graph.Count], places = new int[graph.Count];
        int independent = 0;
        for (int node = 0; node < graph.Count; node++)
        {
            if (!IsIndependent(graph, node))
                continue;

            places[node] = Independent;
            order[independent++] = node;
        }

        if (independent == 0)
            return OrderAroundDense(graph, largestFront, interruption);

        var (rest, names) = Reduce(graph, places);
        foreach (int node in OrderAroundDense(rest, largestFront, interruption))
            order[independent++] = names[node];

        return order;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsIndependent(BlockGraph graph, int node)
    {
        int degree = graph.Degree(node);
        foreach (int other in graph.Around(node))
        {
            if (graph.Degree(other) < HubRatio * degree)
                return false;
        }

        return degree <= MostIndependentDegree;
    }

    [MethodImpl(Compile.OutOfLine)]
    private static int[] OrderAroundDense(BlockGraph graph, double largestFront, Interruption interruption)
    {
        int[] order = new int[graph.Count], places = new int[graph.Count];
        int end = graph.Count;
        double mostDegree = DenseDegree * Math.Sqrt(graph.Count);
        for (int node = graph.Count - 1; node >= 0; node--)
        {
            if (graph.Degree(node) <= mostDegree)
                continue;

            places[node] = Dense;
            order[--end] = node;
        }

        if (end == graph.Count)
            return MinimumDegree.Order(graph, largestFront, interruption);

        var (rest, names) = Reduce(graph, places);
        int[] sparse = MinimumDegree.Order(rest, largestFront, interruption);
        for (int k = 0; k < end; k++)
            order[k] = names[sparse[k]];

        return order;
    }

    /// <summary>The graph of the Schur complement of the independent nodes, without the dense ones, and the old name of each node in it.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static (BlockGraph Graph, int[] Names) Reduce(BlockGraph graph, int[] places)
    {
        int count = 0;
        for (int node = 0; node < places.Length; node++)
        {
            if (places[node] == 0)
                places[node] = count++;
        }

        int[] names = new int[count], sizes = new int[count];
        var rest = new BlockGraph.Builder(count, (int)Math.Min(graph.Edges, (long)count * count));
        for (int node = 0; node < places.Length; node++)
        {
            if (places[node] < 0)
                continue;

            names[places[node]] = node;
            sizes[places[node]] = graph.Sizes[node];
            foreach (int other in graph.Around(node))
            {
                if (places[other] >= 0)
                    rest.Link(places[other]);
                if (places[other] != Independent)
                    continue;

                foreach (int beyond in graph.Around(other))
                    rest.Link(places[beyond]);
            }

            rest.EndNode();
        }

        return (rest.Finish(sizes), names);
    }
}
