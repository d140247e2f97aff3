namespace Composable;

/// <summary>When a dense Hessian is sketched again: every few epochs while the objective falls fast, half as often after, and on a new sample.</summary>
internal struct SketchSchedule(int period)
{
    /// <summary>A sketch of one row in this many costs about as much as a gradient, for a few dozen variables.</summary>
    private const int RowsPerSketchedRow = 16;

    /// <summary>Fewer rows give a poor Hessian, and more do not save a step.</summary>
    private const int LeastRows = 1000, MostRows = 16_000;

    /// <summary>With fewer rows than this for each variable, the sketch's least eigenvalues are far too small.</summary>
    private const int LeastRowsPerVariable = 4;

    /// <summary>The Hessian, its factor, and the objective's own sums.</summary>
    private const int Matrices = 3;

    /// <summary>The objective falls fast while an epoch gains this share of it.</summary>
    private const double FastFall = 1e-3;

    private long _sketchedAt;
    private int _sampleSize;

    public static void CheckRoom<T>(ref SolverState<T> state, string alternative)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!state.CanAllocate<double>(FactoredHessian<T>.Length(state.Dimension), Matrices))
            throw new InsufficientMemoryException($"A sketched Hessian for {state.Dimension} variables does not fit in memory. Use {alternative}.");
    }

    /// <summary>The rows for a sketch of the current sample: those wanted, or by default if that is 0.</summary>
    public static int Rows<T, TObjective>(ref SolverState<T> state, ref TObjective objective, int wanted)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int available = state.IsEstimate ? state.Sample.Rows.Length
            : state.TryGetCapability(ref objective, out IFiniteSum<T>? sum) ? sum.Rows
            : 0;
        return wanted > 0 ? wanted : DefaultRows(available, state.Dimension);
    }

    public static int DefaultRows(int available, int variables) =>
        Math.Max(Math.Clamp(available / RowsPerSketchedRow, LeastRows, MostRows), LeastRowsPerVariable * variables);

    public void Expire() => _sketchedAt = 0;

    /// <summary>Whether to sketch now. If so, the wait starts again.</summary>
    public bool IsDue<T>(ref SolverState<T> state)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long wait = state.Decrease > FastFall * Math.Abs(state.AnchorValue) ? period : 2L * period;
        if (_sketchedAt > 0 && state.Epochs - _sketchedAt < wait && state.Sample.Rows.Length == _sampleSize)
            return false;

        (_sketchedAt, _sampleSize) = (state.Epochs, state.Sample.Rows.Length);
        return true;
    }
}
