namespace Composable;

/// <summary>H₀ = γI, with γ = tr(DᵀY)/tr(YᵀY) from the latest sketch. Before the first, γ gives the first direction a length of at most 1.</summary>
[Component(Slot.InitialMetric, typeof(ScaledInitialMetric<,>), "a scaled identity", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ScaledInitialMetricAttribute : Attribute;

/// <summary>The component behind <see cref="ScaledInitialMetricAttribute"/>.</summary>
public struct ScaledInitialMetric<T, TDimension> : IFactoredInitialMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TDimension : IDimension
{
    private double _scale;

    /// <summary>Chooses the first scale.</summary>
    [Hook(Stage.Prepare)]
    public void Prepare(ref SolverState<T> state)
    {
        // A line search can shorten a step that is too long, so with exact gradients the scale may exceed 1.
        if (state.Epochs == 1)
            _scale = state.GradientNorm == 0 ? 1 : 1 / (state.BatchRows.IsEmpty ? state.GradientNorm : Math.Max(1, state.GradientNorm));
    }

    /// <summary>Fits the scale to the sketch.</summary>
    [Hook(Stage.Learn)]
    public void Learn(ref SolverState<T> state)
    {
        double scale = Vectors<TDimension>.Dot<T>(state.Sketch.Directions, state.Sketch.Products) / Vectors<TDimension>.Dot<T>(state.Sketch.Products, state.Sketch.Products);
        if (scale > 0 && double.IsFinite(scale))
            _scale = scale;
    }

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public void Persist(ref SolverState<T> state) => state.Archive.Keep("scaled.scale", ref _scale);

    /// <inheritdoc/>
    public readonly void Apply(Span<T> vector) => Vectors<TDimension>.Scale<T>(vector, _scale, vector);

    /// <inheritdoc/>
    public readonly void ApplyFactor(Span<T> vector) => Vectors<TDimension>.Scale<T>(vector, Math.Sqrt(_scale), vector);
}
