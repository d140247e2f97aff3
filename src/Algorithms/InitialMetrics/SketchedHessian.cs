namespace Composable;

/// <summary>
/// H₀ is the inverse of a dense Hessian from a few thousand rows, drawn in proportion to their curvature. The method is then nearly
/// Newton's, at little more than a gradient's cost. It holds d × d numbers and factors them in O(d³), so it suits up to a few thousand
/// variables. Needs an <see cref="IHessianSketch{T}"/>.
/// </summary>
[Component(Slot.InitialMetric, typeof(SketchedHessian<>), "a sketched Hessian")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SketchedHessianAttribute : Attribute
{
    /// <summary>About how many rows go into a sketch. By default a sixteenth of them, from 1,000 to 16,000, and at least four for each variable.</summary>
    [Setting(0, AtLeast = 1, Option = "HessianRows")]
    public int Rows { get; set; }

    /// <summary>The epochs between sketches while the objective falls fast; twice as many after. The default is 3.</summary>
    [Setting(3, AtLeast = 1, Option = "HessianPeriod")]
    public int Period { get; set; }
}

/// <summary>The component behind <see cref="SketchedHessianAttribute"/>.</summary>
public struct SketchedHessian<T>(int rows, int period) : IFactoredInitialMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Buffer<double> _memory;
    private int _size;
    private long _sketchedAt;
    private int _sampleSize;

    private readonly FactoredHessian<T> Hessian => new(_memory, _size);

    /// <summary>Takes room for the matrix, or refuses one that does not fit.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        long length = FactoredHessian<T>.Length(_size = state.Dimension);
        if (length > Array.MaxLength || !PinnedArray.Fits(16.0 * length))
            throw new InsufficientMemoryException($"A sketched Hessian for {_size} variables does not fit in memory. Use [DiagonalInitialMetric].");

        _memory = state.Reserve<double>(length);
    }

    /// <summary>Has the next epoch sketch afresh.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _sketchedAt = 0;

    /// <summary>Sketches the Hessian again when it is likely to have changed.</summary>
    [Hook(Stage.Prepare)]
    public void Refresh<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IHessianSketch<T>
    {
        long wait = state.Decrease > 1e-3 * Math.Abs(state.AnchorValue) ? period : 2L * period;
        if (_sketchedAt > 0 && state.Epochs - _sketchedAt < wait && state.Sample.Rows.Length == _sampleSize)
            return;

        (_sketchedAt, _sampleSize) = (state.Epochs, state.Sample.Rows.Length);
        state.CountPasses(Hessian.Refresh(ref objective, state.Point, state.Sample, rows, ref state.Random));
    }

    /// <inheritdoc/>
    public readonly void Apply(Span<T> vector) => Hessian.Apply(vector);

    /// <inheritdoc/>
    public readonly void ApplyFactor(Span<T> vector) => Hessian.ApplyFactor(vector);
}
