namespace Composable;

/// <summary>
/// H₀ is the inverse of a dense Hessian from a few thousand rows, drawn in proportion to their curvature. The method is then nearly
/// Newton's, at little more than a gradient's cost. It holds d × d numbers and factors them in O(d³), so it suits up to a few thousand
/// variables. Unless the objective is an <see cref="IHessianSketch{T}"/>, the matrix takes d Hessian products, or differences of gradients,
/// on evenly drawn rows, and negative curvature counts by its absolute value. That suits up to a hundred or so variables.
/// </summary>
[Component(Slot.InitialMetric, typeof(SketchedHessian<>), "a sketched Hessian")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SketchedHessianAttribute : HessianSketchAttribute;

/// <summary>The component behind <see cref="SketchedHessianAttribute"/>.</summary>
[Conflicts(typeof(IConstrainedMetric), "that one sketches the Hessian itself")]
public struct SketchedHessian<T>(int rows, int period) : IFactoredInitialMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private HessianSketcher<T> _sketcher = new(rows, period);
    private Buffer<double> _memory;
    private int _size;

    private readonly FactoredHessian<T> Hessian => new(_memory, _size);

    /// <summary>Takes room for the matrix, or refuses one that does not fit.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        _size = state.Dimension;
        HessianSketcher<T>.CheckRoom(ref state, "[DiagonalInitialMetric]");
        _memory = state.Reserve<double>(FactoredHessian<T>.Length(_size));
    }

    /// <summary>Has the next epoch sketch afresh.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _sketcher.Expire();

    /// <summary>Sketches the Hessian again when it is likely to have changed.</summary>
    [Hook(Stage.Prepare)]
    public void Refresh<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (_sketcher.TrySketch(ref state, ref objective, Hessian.Matrix))
            Hessian.FactorSketch();
    }

    /// <inheritdoc/>
    public readonly void Apply(Span<T> vector) => Hessian.Apply(vector);

    /// <inheritdoc/>
    public readonly void ApplyFactor(Span<T> vector) => Hessian.ApplyFactor(vector);
}
