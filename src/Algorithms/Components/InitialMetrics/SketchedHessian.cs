namespace Composable;

/// <summary>
/// H₀ is the inverse of a dense Hessian from a few thousand rows, drawn in proportion to their curvature. The method is then nearly
/// Newton's, at little more than a gradient's cost. It holds d × d numbers and factors them in O(d³), so it suits up to a few thousand
/// variables. Needs an <see cref="IHessianSketch{T}"/>.
/// </summary>
[Component(Slot.InitialMetric, typeof(SketchedHessian<>), "a sketched Hessian")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SketchedHessianAttribute : HessianSketchAttribute;

/// <summary>The component behind <see cref="SketchedHessianAttribute"/>.</summary>
[Conflicts(typeof(IConstrainedMetric), "that one sketches the Hessian itself")]
public struct SketchedHessian<T>(int rows, int period) : IFactoredInitialMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private SketchSchedule _schedule = new(period);
    private Buffer<double> _memory;
    private int _size;

    private readonly FactoredHessian<T> Hessian => new(_memory, _size);

    /// <summary>Takes room for the matrix, or refuses one that does not fit.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        _size = state.Dimension;
        SketchSchedule.CheckRoom(ref state, "[DiagonalInitialMetric]");
        _memory = state.Reserve<double>(FactoredHessian<T>.Length(_size));
    }

    /// <summary>Has the next epoch sketch afresh.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _schedule.Expire();

    /// <summary>Sketches the Hessian again when it is likely to have changed.</summary>
    [Hook(Stage.Prepare)]
    public void Refresh<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IHessianSketch<T>
    {
        if (!_schedule.IsDue(ref state))
            return;

        int count = SketchSchedule.Rows(ref state, ref objective, rows);
        state.CountPasses(Hessian.Refresh(ref objective, state.Point, state.Sample, count, ref state.Random));
    }

    /// <inheritdoc/>
    public readonly void Apply(Span<T> vector) => Hessian.Apply(vector);

    /// <inheritdoc/>
    public readonly void ApplyFactor(Span<T> vector) => Hessian.ApplyFactor(vector);
}
