using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// Groups of the tree's nodes whose rows of the factor are stored together. A child joins its parent if the zeros that this stores cost
/// less than handling it apart (relaxed amalgamation, Ashcraft and Grimes 1989). A group is named by its highest node.
/// </summary>
internal sealed class Supernodes
{
    /// <summary>What a supernode costs whatever its size, what a stored entry does, and what adding an entry to a later one does, in flops.</summary>
    private const double FixedCost = 3000, EntryCost = 20, ScatterCost = 16;

    [MethodImpl(Compile.OutOfLine)]
    public Supernodes(BlockGraph graph, EliminationTree tree)
    {
        int[] parents = tree.Parents, widths = new int[parents.Length], heights = [.. tree.Heights], heads = new int[parents.Length];
        int[] firstChild = Counts.Filled(parents.Length, EliminationTree.None), nextChild = new int[parents.Length];
        double[] wastes = new double[parents.Length];
        for (int node = 0; node < parents.Length; node++)
        {
            heads[node] = node;
            widths[node] = graph.Sizes[tree.Blocks[node]];
            for (int child = firstChild[node]; child != EliminationTree.None; child = nextChild[child])
            {
                // The zeros that the group has already count too, or a chain would grow far beyond its best width.
                int rest = heights[child] - widths[child];
                double more = DenseCost(widths[child], widths[child] + heights[node]) - DenseCost(widths[child], heights[child]);
                double waste = wastes[child] + wastes[node] + more;
                if (more > 0 && waste > Overhead(rest))
                    continue;

                wastes[node] = waste;
                heads[child] = node;
                widths[node] += widths[child];
                heights[node] += widths[child];
            }

            if (parents[node] == EliminationTree.None)
                continue;

            // The child that shares most with its parent gets the first chance.
            ref int link = ref firstChild[parents[node]];
            if (link != EliminationTree.None && heights[link] - widths[link] > heights[node] - widths[node])
                link = ref nextChild[link];

            nextChild[node] = link;
            link = node;
        }

        for (int node = parents.Length - 1; node >= 0; node--)
            heads[node] = heads[heads[node]];

        (Heads, Widths, Heights) = (heads, widths, heights);
    }

    /// <summary>The group of each node.</summary>
    public int[] Heads { get; }

    /// <summary>The variables in each group.</summary>
    public int[] Widths { get; }

    /// <summary>Those, and the later variables that the factor ties them to.</summary>
    public int[] Heights { get; }

    /// <summary>The time that the elimination of a group takes, as the flops that a large matrix product does in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Cost(double width, double height) => DenseCost(width, height) + Overhead(height - width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double DenseCost(double width, double height) =>
        width * ((height * (height - width)) + (width * width / 3) + (EntryCost * (height - (width / 2))));

    /// <summary>What a group saves by joining its parent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Overhead(double rest) => FixedCost + (ScatterCost * rest * rest / 2);
}
