namespace Composable;

/// <summary>
/// The last q search directions, once every q steps (Gower, Goldfarb and Richtárik 2016, "prev"). Unless its size is set, it gives way in a
/// <see cref="BatchNote.IsWide">wide</see> run.
/// </summary>
[Component(Slot.Sketch, typeof(PreviousDirectionsSketch<>), "previous search directions", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class PreviousDirectionsSketchAttribute : BlockSketchAttribute;

/// <summary>The component behind <see cref="PreviousDirectionsSketchAttribute"/>.</summary>
[Requires(typeof(ISketchUser), "nothing else uses a sketch")]
public struct PreviousDirectionsSketch<T>(int size) : IBlockSketch, IYieldingSketch
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private int _count;
    private bool _isIdle;

    /// <summary>Makes room for the directions.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        _isIdle = BalancedSizes.TryGiveWay(ref state, hasOwnSize: size > 0);
        if (!_isIdle)
            BalancedSizes.UseSketch(ref state, size, period: 0);
    }

    /// <summary>Drops the directions of an epoch that was undone.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _count = 0;

    /// <summary>Hands over the directions once there are enough.</summary>
    [Hook(Stage.Sketch)]
    public bool Sketch(ref SolverState<T> state)
    {
        if (_count < state.Sketch.Capacity)
            return false;

        _count = 0;
        return true;
    }

    /// <summary>Stores the step's direction, newest first, since a block update drops the later of two dependent columns.</summary>
    [Hook(Stage.Track)]
    public void Remember(ref SolverState<T> state)
    {
        if (_isIdle)
            return;

        _count++;
        state.Direction.CopyTo(state.Sketch.Direction(state.Sketch.Capacity - _count));
    }

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public void Persist(ref SolverState<T> state) => state.Archive.Keep("previous.count", ref _count);
}
