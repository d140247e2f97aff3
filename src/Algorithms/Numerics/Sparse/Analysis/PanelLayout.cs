using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>Where each entry of the factor is, and which earlier panels change each panel.</summary>
internal sealed class PanelLayout
{
    private readonly PanelPlan _plan;

    [MethodImpl(Compile.OutOfLine)]
    public PanelLayout(BlockGraph graph, PanelPlan plan)
    {
        int[] firsts = [0, .. graph.Sizes];
        Counts.Accumulate(firsts);
        int count = plan.PanelStarts.Length - 1, size = firsts[^1];
        var panels = new Panel[count + 1];
        int[] order = new int[size], owners = new int[size], panelOfBlock = new int[graph.Count];
        _plan = plan;
        BlockPlaces = new int[graph.Count];
        for (int p = 0, place = 0; p < count; p++)
        {
            panels[p].First = place;
            for (int k = plan.PanelStarts[p]; k < plan.PanelStarts[p + 1]; k++)
            {
                int block = plan.Blocks[k];
                (panelOfBlock[block], BlockPlaces[block]) = (p, place);
                for (int variable = firsts[block]; variable < firsts[block + 1]; variable++, place++)
                    (order[place], owners[place]) = (variable, p);
            }

            panels[p].Width = place - panels[p].First;
        }

        panels[count].First = size;
        (Panels, Order, Owners, Places) = (panels, order, owners, Counts.Invert(order));

        var trails = new Trail[count];
        Trace(graph, plan, panelOfBlock, trails, []);
        for (int p = 0; p < count; p++)
            panels[p + 1].FirstRun = checked(panels[p].FirstRun + trails[p].NextRun);

        Runs = new Run[panels[count].FirstRun];
        Trace(graph, plan, panelOfBlock, trails, Runs);
        Updates = ListUpdates();
    }

    /// <summary>The panels, and one more that marks their end.</summary>
    public Panel[] Panels { get; }

    public Run[] Runs { get; }

    /// <summary>For each panel, in the order of their sources.</summary>
    public PanelUpdate[] Updates { get; }

    /// <summary>The caller's variable at each place in the order of elimination, and the reverse.</summary>
    public int[] Order { get; }

    /// <inheritdoc cref="Order"/>
    public int[] Places { get; }

    /// <summary>The place of each block's first variable.</summary>
    public int[] BlockPlaces { get; }

    /// <summary>The panel of each place.</summary>
    public int[] Owners { get; }

    /// <inheritdoc cref="PanelPlan.JobStarts"/>
    public int[] JobStarts => _plan.JobStarts;

    public int BranchJobs => _plan.BranchJobs;

    public int MostHeight { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Run> RunsOf(int panel) => Runs.AsSpan(Panels[panel].FirstRun, Panels[panel + 1].FirstRun - Panels[panel].FirstRun);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> BlocksOf(int panel) => _plan.Blocks.AsSpan(_plan.PanelStarts[panel].._plan.PanelStarts[panel + 1]);

    /// <summary>
    /// Adds each block in turn to the panels on the paths up to it from its earlier neighbours, so every panel's runs come out sorted.
    /// Without room for the runs, it counts them.
    /// </summary>
    [MethodImpl(Compile.OutOfLine)]
    private void Trace(BlockGraph graph, PanelPlan plan, int[] panelOfBlock, Trail[] trails, Run[] runs)
    {
        for (int p = 0; p < trails.Length; p++)
        {
            int parent = plan.Followers[p] == EliminationTree.None ? trails.Length : panelOfBlock[plan.Blocks[plan.Followers[p]]];
            trails[p] = new Trail { Parent = parent, NextRun = runs.Length == 0 ? 0 : Panels[p].FirstRun };
        }

        int first = 0;
        foreach (int block in plan.Blocks)
        {
            int own = panelOfBlock[block], size = graph.Sizes[block], end = first + size;
            int joinable = first == Panels[own].First ? -1 : first;
            foreach (int other in graph.Around(block))
            {
                for (int p = panelOfBlock[other]; p < own && trails[p].End != end; p = trails[p].Parent)
                {
                    ref var trail = ref trails[p];
                    trail.NextRun += trail.End == joinable ? 0 : 1;
                    trail.End = end;
                    if (runs.Length == 0)
                        continue;

                    ref var run = ref runs[trail.NextRun - 1];
                    run = new Run(first - run.Length, run.Length + size);
                }
            }

            first = end;
        }
    }

    /// <summary>Also sets the panels' heights and offsets.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private PanelUpdate[] ListUpdates()
    {
        var (panels, owners) = (Panels, Owners);
        int[] next = new int[panels.Length];
        for (int p = 0; p < panels.Length - 1; p++)
        {
            int last = p, height = panels[p].Width;
            foreach (var run in RunsOf(p))
            {
                next[owners[run.First] + 1] += owners[run.First] == last ? 0 : 1;
                last = owners[run.First];
                height += run.Length;
            }

            panels[p].Height = height;
            panels[p + 1].Offset = checked((int)(panels[p].Offset + Panel.Room(panels[p].Width, height)));
            MostHeight = Math.Max(MostHeight, height);
        }

        Counts.Accumulate(next);
        for (int p = 0; p < panels.Length; p++)
            panels[p].FirstUpdate = next[p];

        var updates = GC.AllocateUninitializedArray<PanelUpdate>(next[^1]);
        for (int p = 0; p < panels.Length - 1; p++)
        {
            for (int r = panels[p].FirstRun, last = p, column = panels[p].Width; r < panels[p + 1].FirstRun; r++)
            {
                int target = owners[Runs[r].First];
                if (target != last)
                    updates[next[target]++] = new PanelUpdate(p, r, column);

                last = target;
                column += Runs[r].Length;
            }
        }

        return updates;
    }

    /// <summary>A panel's parent, and the end of the last block that it got.</summary>
    private struct Trail
    {
        public int Parent, End, NextRun;
    }
}
