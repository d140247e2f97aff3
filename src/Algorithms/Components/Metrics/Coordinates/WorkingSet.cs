namespace Composable;

/// <summary>Chooses the variables worth working on: those that are free, and the held ones that are nearest to being freed.</summary>
internal readonly struct WorkingSet<T>(ref SolverState<T> state)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The held variables that join are at least this many, and this multiple of the free ones.</summary>
    private const int LeastJoining = 100, JoiningPerFree = 2;

    /// <summary>At least rows/16 join, since more rows can determine more weights and make the pass between two choices dearer.</summary>
    private const int RowsPerJoining = 16;

    /// <summary>Once as many variables are free as there are rows, rows/4 more may still be freed in a step.</summary>
    private const int RowsPerExtra = 4;

    /// <summary>The threshold is read off a sorted sample, in which this many of those that are to join are expected.</summary>
    private const int JoiningInSample = 32;

    private readonly Buffer<int> _variables = state.Reserve<int>(state.Dimension);
    private readonly Buffer<T> _excesses = state.Reserve<T>(state.Dimension);
    private readonly Buffer<T> _sample = state.Reserve<T>(state.Dimension);

    public ReadOnlySpan<int> Choose(scoped ref SolverState<T> state, int rows, bool hasL2)
    {
        var variables = _variables.Span;
        var excesses = _excesses.Span;
        var (free, pressing) = MeasureExcesses(ref state);
        long joining = Math.Max(Math.Max(LeastJoining, rows / RowsPerJoining), (long)JoiningPerFree * free);

        // Without an L2 penalty no more variables than rows are free at the optimum, and any others are slow to be held again.
        int room = Math.Max(rows - free, 1 + (rows / RowsPerExtra));
        if (!hasL2 && pressing > room)
            joining = Math.Min(joining, room);

        T threshold = joining < excesses.Length - free ? Threshold((int)joining) : T.NegativeInfinity;
        int count = 0;
        for (int j = 0; j < excesses.Length; j++)
        {
            variables[count] = j;
            count += excesses[j] > threshold || (excesses[j] == threshold && threshold > T.Zero) ? 1 : 0;
        }

        return variables[..count];
    }

    /// <summary>
    /// Writes how far each slope is beyond what its wall can take, or +∞ for a free variable. Returns how many are free, and how
    /// many of the others press to leave their walls.
    /// </summary>
    private (int Free, int Pressing) MeasureExcesses(ref SolverState<T> state)
    {
        var constraints = state.Constraints;
        Span<T> excesses = _excesses, point = state.Anchor, gradient = state.AnchorGradient;
        excesses.Fill(T.PositiveInfinity);
        int free = excesses.Length, pressing = 0;
        for (int j = 0; constraints.IsActive && j < excesses.Length; j++)
        {
            var (left, right) = constraints.Slopes(j, point[j]);
            if (left == right)
                continue;

            excesses[j] = T.MaxNative(gradient[j] + left, -(gradient[j] + right));
            pressing += excesses[j] > T.Zero ? 1 : 0;
            free--;
        }

        return (free, pressing);
    }

    /// <summary>The excess that about <paramref name="joining"/> of the held variables reach, estimated from a sample.</summary>
    private T Threshold(int joining)
    {
        int stride = Math.Max(1, joining / JoiningInSample), count = 0, rank = joining / stride;
        Span<T> sample = _sample, excesses = _excesses;

        // The sample is cut back to its greatest items whenever it has doubled, so that it is never long to sort.
        T threshold = T.NegativeInfinity;
        for (int j = 0; j < excesses.Length; j += stride)
        {
            if (!(excesses[j] > threshold && T.IsFinite(excesses[j])))
                continue;

            sample[count] = -excesses[j];
            count++;
            if (count == 2 * rank)
                (threshold, count) = CutBack(sample[..count], rank, threshold);
        }

        return CutBack(sample[..count], rank, threshold).Threshold;
    }

    private static (T Threshold, int Count) CutBack(Span<T> negated, int rank, T threshold)
    {
        negated.Sort();
        return negated.Length < rank ? (threshold, negated.Length) : (-negated[rank - 1], rank);
    }
}
