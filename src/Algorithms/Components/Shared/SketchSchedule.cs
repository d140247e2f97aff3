namespace Composable.Kernels;

/// <summary>When a dense Hessian is sketched again: every few epochs while the objective falls fast, half as often after, and on a new sample.</summary>
internal struct SketchSchedule(int period)
{
    private long _sketchedAt;
    private int _sampleSize;

    public static void CheckRoom(int size, string alternative)
    {
        if ((size + 1L) * size > Array.MaxLength || !PinnedArray.Fits(24.0 * size * size))
            throw new InsufficientMemoryException($"A sketched Hessian for {size} variables does not fit in memory. Use {alternative}.");
    }

    public void Expire() => _sketchedAt = 0;

    /// <summary>Whether to sketch now. If so, the wait starts again.</summary>
    public bool IsDue<T>(ref SolverState<T> state)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        long wait = state.Decrease > 1e-3 * Math.Abs(state.AnchorValue) ? period : 2L * period;
        if (_sketchedAt > 0 && state.Epochs - _sketchedAt < wait && state.Sample.Rows.Length == _sampleSize)
            return false;

        (_sketchedAt, _sampleSize) = (state.Epochs, state.Sample.Rows.Length);
        return true;
    }
}
