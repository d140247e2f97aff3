namespace Composable;

/// <summary>
/// One direction every few steps: the difference between the means of the last two windows of iterates, with the
/// Hessian taken at the later mean (Byrd, Hansen, Nocedal and Singer 2016). Windows run across epochs. Unless its period is set, it gives
/// way in a <see cref="BatchNote.IsWide">wide</see> run.
/// </summary>
[Component(Slot.Sketch, typeof(AveragedIteratesSketch<>), "differences of averaged iterates", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class AveragedIteratesSketchAttribute : Attribute
{
    /// <summary>The steps in a window. By default 1 with SVRG, whose batches are large, and otherwise 10.</summary>
    [Setting(0, AtLeast = 1, Option = "SketchPeriod")]
    public int Period { get; set; }
}

/// <summary>The component behind <see cref="AveragedIteratesSketchAttribute"/>.</summary>
[Requires(typeof(ISketchUser), "nothing else uses a sketch")]
public struct AveragedIteratesSketch<T>(int period) : IYieldingSketch
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int PapersPeriod = 10;

    private Buffer<T> _sum;
    private Buffer<T> _mean;
    private int _count;
    private bool _hasMean;
    private bool _isIdle;

    /// <summary>Makes room for one direction and two means.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        _isIdle = BalancedSizes.TryGiveWay(ref state, hasOwnSize: period > 0);
        if (_isIdle)
            return;

        int byDefault = state.Shared<BatchNote>().IsBalanced ? 1 : PapersPeriod;
        state.UseSketch(1, period > 0 ? period : byDefault);
        _sum = state.Allocate<T>(state.Dimension);
        _mean = state.Allocate<T>(state.Dimension);
        state.Sketch.Location = _mean;
    }

    /// <summary>Drops the iterates of an epoch that was undone.</summary>
    [Hook(Stage.Restart)]
    public void Restart()
    {
        _sum.Span.Clear();
        _count = 0;
        _hasMean = false;
    }

    /// <summary>Adds the current point to the window, and at its end writes the direction.</summary>
    [Hook(Stage.Sketch)]
    public bool Sketch(ref SolverState<T> state)
    {
        if (_isIdle)
            return false;

        Vectors.AddScaled<T>(_sum, 1.0 / state.Sketch.Period, state.Point);
        _count++;
        if (_count < state.Sketch.Period)
            return false;

        bool hasPair = _hasMean;
        Vectors.Subtract<T>(_sum, _mean, state.Sketch.Directions);
        _sum.Span.CopyTo(_mean);
        _sum.Span.Clear();
        _count = 0;
        _hasMean = true;
        return hasPair;
    }

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public void Persist(ref SolverState<T> state)
    {
        state.Archive.Keep("averaged.sum", _sum.Span);
        state.Archive.Keep("averaged.mean", _mean.Span);
        state.Archive.Keep("averaged.count", ref _count);
        state.Archive.Keep("averaged.hasMean", ref _hasMean);
    }
}
