using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// Chooses a panel's pivots. Candidates are drawn by the share of their diagonal entry that the low-rank part leaves. Those drawn together
/// may be much alike, so a Cholesky factorisation of their block then passes over those that the earlier ones explain.
/// </summary>
internal sealed class PivotDraw<T>(ref SolverState<T> state, IMatrixBlocks<T> matrix, LowRankPart<T> part)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Width = LowRankPart<T>.Width, Candidates = 2 * Width;

    /// <summary>The draws that one coordinate may expect. Below 2, enough distinct ones are left to fill a panel.</summary>
    private const double MostStretches = 1.25;

    /// <summary>
    /// A pivot has at least this part of the largest share, which keeps the factor stable. To take the largest itself would favour
    /// outliers, which explain nothing else.
    /// </summary>
    private const double LeastPart = 0.01;

    private readonly Buffer<int> _candidates = state.Reserve<int>(Candidates);
    private readonly Buffer<int> _places = state.Reserve<int>(Width);
    private readonly Buffer<int> _pivots = state.Reserve<int>(Width);
    private readonly Buffer<T> _square = state.Reserve<T>(Candidates * Candidates);
    private readonly Buffer<T> _rows = state.Reserve<T>(Width * Candidates);
    private readonly Buffer<T> _factor = state.Reserve<T>(Width * Width);
    private readonly Buffer<double> _totals = state.Reserve<double>(state.Rows);

    /// <summary>The upper triangle R, in a square of the panel's width, for which RᵀR is what is left of the last pivots' block.</summary>
    public ReadOnlySpan<T> Factor => _factor;

    /// <summary>A coordinate with less than this share of its diagonal entry left would add mostly rounding error to the factor.</summary>
    private static double LeastShare => typeof(T) == typeof(float) ? 1e-3 : 1e-9;

    /// <summary>Returns up to this many pivots. Fewer than a panel's width end the part, which by then explains most of the matrix.</summary>
    public ReadOnlySpan<int> Draw(ref RandomSource random, int most)
    {
        var candidates = DrawCandidates(ref random);
        BlockProducts.CopyTriangle(matrix, candidates, _square.Span);
        part.SubtractFrom(_square, candidates);

        int count = Eliminate(candidates, most);
        _factor.Span.Clear();
        for (int i = 0; i < count; i++)
        {
            _pivots[i] = candidates[_places[i]];
            for (int j = i; j < count; j++)
                _factor[(i * Width) + j] = _rows[(i * candidates.Length) + _places[j]];
        }

        return _pivots.Span[..count];
    }

    /// <summary>Writes the running total of the shares, none of which counts for more than the cap, and returns its end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Accumulate(double cap)
    {
        double total = 0;
        for (int i = 0; i < _totals.Length; i++)
        {
            double share = part.Unexplained[i].ToDouble() / part.Diagonal[i].ToDouble();
            total += share > LeastShare ? Math.Min(share, cap) : 0;
            _totals[i] = total;
        }

        return total;
    }

    /// <summary>Cuts the running total into equal stretches, and takes a random point in each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Span<int> DrawCandidates(ref RandomSource random)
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

    /// <summary>Writes the factor's rows over all candidates, and the places of their pivots. Returns how many there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Eliminate(ReadOnlySpan<int> candidates, int most)
    {
        int size = candidates.Length;
        Span<T> above = stackalloc T[Width];
        Span<double> shares = stackalloc double[size];
        for (int count = 0; count < most; count++)
        {
            double least = LeastShare;
            for (int j = 0; j < size; j++)
            {
                shares[j] = _square[j * (size + 1)].ToDouble() / part.Diagonal[candidates[j]].ToDouble();
                least = Math.Max(least, LeastPart * shares[j]);
            }

            int best = 0;
            while (best < size && !(shares[best] > least))
                best++;

            if (best == size)
                return count;

            var row = _rows.Row(count, size);
            for (int j = 0; j < size; j++)
                row[j] = _square[(Math.Min(j, best) * size) + Math.Max(j, best)];
            for (int k = 0; k < count; k++)
                above[k] = _rows[(k * size) + best];

            Matrices.AddProduct<T>(above, _rows, row, (1, count, size), -1);
            T root = T.Sqrt(_square[best * (size + 1)]);
            for (int j = 0; j < size; j++)
            {
                row[j] /= root;
                _square[j * (size + 1)] -= row[j] * row[j];
            }

            row[best] = root;
            _square[best * (size + 1)] = T.Zero;
            _places[count] = best;
        }

        return most;
    }
}
