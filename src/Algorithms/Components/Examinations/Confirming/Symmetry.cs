namespace Composable;

/// <summary>
/// Marks the variables that a symmetry may have held together. Descent seldom ends on a saddle by chance: it does so because the
/// start had a symmetry that no gradient breaks, such as two like parts with equal values, or a product of zeros.
/// </summary>
internal static class Symmetry<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Like parts add in different orders, and so drift apart by up to this many roundings.</summary>
    private static double Drift => (typeof(T) == typeof(float) ? 4 : 1e6) * Precision<T>.Epsilon;

    /// <summary>Marks those at 0 beside their unit, and those that no slope has ever moved. Returns whether there are any.</summary>
    public static bool MarkStill(ref Probe<T> probe, ReadOnlySpan<T> start)
    {
        ReadOnlySpan<T> anchor = probe.State.Anchor, slopes = probe.State.ProjectedGradient, units = probe.Units;

        // At a start that is an earlier result, some slopes round to 0 by chance.
        bool isEarlierResult = probe.State.GradientNorm > 0 && anchor.SequenceEqual(start);
        bool hasAny = false;
        for (int j = 0; j < anchor.Length; j++)
        {
            bool isStill = T.Abs(anchor[j]) <= units[j] || (!isEarlierResult && anchor[j] == start[j] && slopes[j] == T.Zero);
            if (!isStill || (probe.Roles[j] & Role.Curved) == 0)
                continue;

            probe.Roles[j] |= Role.Still;
            hasAny = true;
        }

        return hasAny;
    }

    /// <summary>Marks those that are as large as another, and were so at the start. Returns how many are tied or still.</summary>
    public static int MarkTied(ref Probe<T> probe, ReadOnlySpan<T> start)
    {
        Span<T> sizes = probe.Scratch(0);
        var order = System.Runtime.InteropServices.MemoryMarshal.Cast<T, int>(probe.Scratch(1))[..sizes.Length];
        for (int j = 0; j < sizes.Length; j++)
        {
            sizes[j] = T.Abs(probe.State.Anchor[j]);
            order[j] = j;
        }

        sizes.Sort(order);
        for (int k = 1; k < sizes.Length; k++)
        {
            var (one, other) = (order[k - 1], order[k]);
            bool areTied = (sizes[k] - sizes[k - 1]).ToDouble() <= Drift * sizes[k].ToDouble() && T.Abs(start[one]) == T.Abs(start[other]);
            if (!areTied || (probe.Roles[one] & probe.Roles[other] & Role.Curved) == 0)
                continue;

            probe.Roles[one] |= Role.Tied;
            probe.Roles[other] |= Role.Tied;
        }

        return probe.Count(Role.Still | Role.Tied);
    }
}
