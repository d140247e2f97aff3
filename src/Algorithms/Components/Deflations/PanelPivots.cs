using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// Chooses a panel's pivots among candidates. Those may be much alike, so a Cholesky factorisation of their block passes over the ones
/// that the earlier pivots explain.
/// </summary>
internal sealed class PanelPivots<T>(ref SolverState<T> state, IMatrixBlocks<T> matrix, LowRankPart<T> part)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The columns of a panel: whole register blocks of a matrix product, and enough of them for it to run at full speed.</summary>
    public const int Width = 96;

    /// <summary>The candidates that are looked at together.</summary>
    public const int Candidates = 2 * Width;

    /// <summary>
    /// A pivot has at least this part of the largest share, which keeps the factor stable. To take the largest itself would favour
    /// outliers, which explain nothing else.
    /// </summary>
    private const double LeastPart = 0.01;

    private readonly Buffer<int> _fresh = state.Reserve<int>(Candidates);
    private readonly Buffer<int> _places = state.Reserve<int>(Width);
    private readonly Buffer<int> _pivots = state.Reserve<int>(Width);
    private readonly Buffer<T> _square = state.Reserve<T>(Candidates * Candidates);
    private readonly Buffer<T> _rows = state.Reserve<T>(Width * Candidates);
    private readonly Buffer<T> _factor = state.Reserve<T>(Width * Width);

    /// <summary>A coordinate with less than this share of its diagonal entry left would add mostly rounding error to the factor.</summary>
    public static double LeastShare => typeof(T) == typeof(float) ? 1e-3 : 1e-9;

    /// <summary>The upper triangle R, in a square of the panel's width, for which RᵀR is what is left of the last pivots' block.</summary>
    public ReadOnlySpan<T> Factor => _factor;

    /// <summary>Returns up to <paramref name="most"/> pivots. If there are fewer, they explain the other candidates.</summary>
    public ReadOnlySpan<int> Choose(scoped ReadOnlySpan<int> offered, int most)
    {
        var candidates = Fresh(offered);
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

    /// <summary>Those that are no pivots yet, each once.</summary>
    private ReadOnlySpan<int> Fresh(scoped ReadOnlySpan<int> offered)
    {
        int count = 0;
        foreach (int coordinate in offered)
        {
            if (part.IsPivot(coordinate) || _fresh.Span[..count].Contains(coordinate))
                continue;

            _fresh[count] = coordinate;
            count++;
        }

        return _fresh.Span[..count];
    }

    /// <summary>Writes the factor's rows over all candidates, and the places of their pivots. Returns how many there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Eliminate(ReadOnlySpan<int> candidates, int most)
    {
        int size = candidates.Length;
        var diagonal = part.Diagonal;
        Span<T> above = stackalloc T[Width];
        Span<double> shares = stackalloc double[size];
        for (int count = 0; count < most; count++)
        {
            double least = LeastShare;
            for (int j = 0; j < size; j++)
            {
                shares[j] = _square[j * (size + 1)].ToDouble() / diagonal[candidates[j]].ToDouble();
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
