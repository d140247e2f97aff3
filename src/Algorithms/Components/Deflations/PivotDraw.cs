using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Draws the candidates for a panel's pivots, by the share of their diagonal entry that the low-rank part leaves.</summary>
internal sealed class PivotDraw<T>(ref SolverState<T> state, LowRankPart<T> part)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Candidates = PanelPivots<T>.Candidates;

    /// <summary>The draws that one coordinate may expect. Below 2, enough distinct ones are left to fill a panel.</summary>
    private const double MostStretches = 1.25;

    private readonly Buffer<int> _candidates = state.Reserve<int>(Candidates);
    private readonly Buffer<double> _totals = state.Reserve<double>(state.Rows);

    private static double LeastShare => PanelPivots<T>.LeastShare;

    /// <summary>Cuts the running total into equal stretches, and takes a random point in each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> Draw(ref RandomSource random)
    {
        // A few outliers must not take all the draws, so no share may be much longer than a stretch.
        double cap = 1, total = Accumulate(cap);
        while (cap > Math.Max(LeastShare, MostStretches * total / Candidates))
        {
            cap = total / Candidates;
            total = Accumulate(cap);
        }

        int count = 0, coordinate = 0;
        for (int stretch = 0; stretch < Candidates && total > 0; stretch++)
        {
            double point = total * (stretch + random.NextDouble()) / Candidates;
            while (coordinate < _totals.Length - 1 && _totals[coordinate] <= point)
                coordinate++;

            if (count > 0 && _candidates[count - 1] == coordinate)
                continue;

            _candidates[count] = coordinate;
            count++;
        }

        return Shuffle.Draw(ref random, _candidates.Span[..count], count);
    }

    /// <summary>Writes the running total of the shares, none of which counts for more than the cap, and returns its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Accumulate(double cap)
    {
        ReadOnlySpan<T> unexplained = part.Unexplained, diagonal = part.Diagonal;
        double total = 0;
        for (int i = 0; i < _totals.Length; i++)
        {
            double share = unexplained[i].ToDouble() / diagonal[i].ToDouble();
            total += share > LeastShare ? Math.Min(share, cap) : 0;
            _totals[i] = total;
        }

        return total;
    }
}
