using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// The final order of the blocks, cut into panels and those into jobs for the threads. A panel is a supernode or a slice of a wide one.
/// First come the branches, which are whole subtrees and wait for nothing. The rest of the tree is the trunk.
/// </summary>
internal sealed class PanelPlan
{
    /// <summary>The most variables in a panel. Its products are then near their full speed, and threads can share a wide supernode.</summary>
    public const int MostWidth = 64;

    /// <summary>A branch has at most this share of the work, so that the threads finish the branches at about the same time.</summary>
    private const double BranchShare = 1.0 / 24;

    /// <summary>A job has at least these flops, which repay its passing from one core to another.</summary>
    private const double LeastJob = 4e5;

    /// <summary>Panels that are no higher form a chain in which each would only wait for the last, so they stay in one job.</summary>
    private const int MostChainHeight = 40;

    /// <summary>A wide supernode is cut into slices of about this width, which leaves room for the block that passes it.</summary>
    private const int UsualWidth = MostWidth - BlockGraph.LargestBlock;

    private readonly List<int> _panelStarts = [0], _jobStarts = [0];
    private double _jobCost;

    [MethodImpl(Compile.OutOfLine)]
    public PanelPlan(BlockGraph graph, EliminationTree tree)
    {
        var groups = new Supernodes(graph, tree);
        double[] subtrees = SubtreeCosts(tree, groups, out double total);
        double mostBranch = Math.Max(BranchShare * total, LeastJob);
        int[] nodes = Arrange(groups, subtrees, mostBranch), places = Counts.Invert(nodes);
        Blocks = new int[nodes.Length];
        for (int k = 0; k < nodes.Length; k++)
            Blocks[k] = tree.Blocks[nodes[k]];

        var followers = new List<int>();
        int branchPanels = 0;
        for (int k = 0; k < nodes.Length;)
        {
            int head = groups.Heads[nodes[k]], parent = tree.Parents[head], end = places[head] + 1;
            bool isTrunk = subtrees[head] > mostBranch;
            if (isTrunk && _panelStarts.Count - 1 == branchPanels)
                EndJob(0);

            int height = groups.Heights[head], slices = 1 + ((groups.Widths[head] - 1) / UsualWidth), share = groups.Widths[head] / slices;
            while (k < end)
            {
                int width = 0;
                while (k < end && width < share && width + graph.Sizes[Blocks[k]] <= MostWidth)
                    width += graph.Sizes[Blocks[k++]];

                AddPanel(k, width, height);
                followers.Add(k < end ? k : parent == EliminationTree.None ? parent : places[parent]);
                if (isTrunk && height > MostChainHeight)
                    EndJob(LeastJob);

                height -= width;
            }

            if (!isTrunk && (parent == EliminationTree.None || subtrees[groups.Heads[parent]] > mostBranch))
                EndJob(mostBranch / 2);
            if (!isTrunk)
                branchPanels = _panelStarts.Count - 1;
        }

        EndJob(0);
        (PanelStarts, JobStarts, Followers) = ([.. _panelStarts], [.. _jobStarts], [.. followers]);
        BranchJobs = Array.IndexOf(JobStarts, branchPanels);
    }

    /// <summary>The graph's nodes in their order of elimination.</summary>
    public int[] Blocks { get; }

    /// <summary>Where each panel starts among the blocks, and then their number.</summary>
    public int[] PanelStarts { get; }

    /// <summary>The place among the blocks of one in each panel's parent, or <see cref="EliminationTree.None"/>.</summary>
    public int[] Followers { get; }

    /// <summary>Where each job starts among the panels, and then their number.</summary>
    public int[] JobStarts { get; }

    public int BranchJobs { get; }

    /// <summary>A bound on the numbers that the panels hold.</summary>
    public long Entries { get; private set; }

    /// <summary>The sum of the panels' <see cref="Supernodes.Cost"/>.</summary>
    public double Cost { get; private set; }

    [MethodImpl(Compile.OutOfLine)]
    private static double[] SubtreeCosts(EliminationTree tree, Supernodes groups, out double total)
    {
        double[] costs = new double[tree.Parents.Length];
        total = 0;
        for (int node = 0; node < costs.Length; node++)
        {
            if (groups.Heads[node] == node)
                costs[node] += Supernodes.Cost(groups.Widths[node], groups.Heights[node]);
            if (tree.Parents[node] == EliminationTree.None)
                total += costs[node];
            else
                costs[tree.Parents[node]] += costs[node];
        }

        return costs;
    }

    /// <summary>The tree's nodes group by group, with the branches before the trunk and each in postorder.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static int[] Arrange(Supernodes groups, double[] subtrees, double mostBranch)
    {
        int[] heads = groups.Heads, next = new int[heads.Length], nodes = new int[heads.Length];
        int branchEnd = 0, trunkEnd = 0;
        foreach (int head in heads)
        {
            next[head]++;
            trunkEnd += subtrees[head] > mostBranch ? 0 : 1;
        }

        for (int head = 0; head < heads.Length; head++)
        {
            ref int end = ref subtrees[head] > mostBranch ? ref trunkEnd : ref branchEnd;
            (next[head], end) = (end, end + next[head]);
        }

        for (int node = 0; node < heads.Length; node++)
            nodes[next[heads[node]]++] = node;

        return nodes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddPanel(int end, int width, int height)
    {
        double cost = Supernodes.Cost(width, height);
        _panelStarts.Add(end);
        _jobCost += cost;
        Cost += cost;
        Entries += Panel.Room(width, height);
    }

    /// <summary>Ends the current job if it has more than this cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndJob(double leastCost)
    {
        if (_jobCost > leastCost)
        {
            _jobStarts.Add(_panelStarts.Count - 1);
            _jobCost = 0;
        }
    }
}
