namespace Composable;

/// <summary>
/// When a dense Hessian is sketched again: every few epochs while the objective falls fast, half as often after, and on a new sample.
/// </summary>
internal struct SketchSchedule(int period)
{
    /// <summary>A sketch of one row in this many costs about as much as a gradient, for a few dozen variables.</summary>
    private const int RowsPerSketchedRow = 16;

    /// <summary>Fewer rows give a poor Hessian, and more do not save a step.</summary>
    private const int LeastRows = 1000, MostRows = 16_000;

    /// <summary>With fewer rows than this for each variable, the sketch's least eigenvalues are far too small.</summary>
    private const int LeastRowsPerVariable = 4;

    /// <summary>The objective falls fast while an epoch gains this share of it.</summary>
    private const double FastFall = 1e-3;

    private long _sketchedAt;
    private int _sampleSize;

    /// <summary>The rows to ask of an <see cref="IHessianSketch{T}"/>.</summary>
    public static int DefaultRows(int available, int variables) =>
        Math.Max(Math.Clamp(available / RowsPerSketchedRow, LeastRows, MostRows), LeastRowsPerVariable * variables);

    public void Expire() => _sketchedAt = 0;

    /// <summary>Whether to sketch now. If so, the wait starts again.</summary>
    /// <param name="state">The run.</param>
    /// <param name="canAfford">Whether mere age is reason enough for another sketch.</param>
    public bool IsDue<T>(ref SolverState<T> state, bool canAfford)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long wait = state.Decrease > FastFall * Math.Abs(state.AnchorValue) ? period : 2L * period;
        bool isOld = canAfford && state.Epochs - _sketchedAt >= wait;
        if (_sketchedAt > 0 && !isOld && state.Sample.Rows.Length == _sampleSize)
            return false;

        _sketchedAt = state.Epochs;
        _sampleSize = state.Sample.Rows.Length;
        return true;
    }
}
