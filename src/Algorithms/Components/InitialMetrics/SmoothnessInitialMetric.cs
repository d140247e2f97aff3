namespace Composable;

/// <summary>
/// H₀ = I/L, where L bounds the curvature of a batch, so that a step of about 1 suits a first-order method on any data. A linear problem's
/// intercept gets a scale of its own, which a large penalty does not shrink. Needs an <see cref="IRowSmoothness{T}"/>.
/// </summary>
[Component(Slot.InitialMetric, typeof(SmoothnessInitialMetric<>), "the identity over the Lipschitz constant", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SmoothnessInitialMetricAttribute : Attribute;

/// <summary>The component behind <see cref="SmoothnessInitialMetricAttribute"/>.</summary>
public struct SmoothnessInitialMetric<T> : IFactoredInitialMetric<T>, IUniformInitialMetric
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <inheritdoc/>
    public double Scale { readonly get; private set; }

    /// <inheritdoc/>
    public double LastScale { readonly get; private set; }

    /// <summary>Finds L, between the rows' greatest constant for a batch of one and their mean for the whole sum.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IRowSmoothness<T>
    {
        var constants = state.Reserve<T>(objective.Rows).Span;
        objective.RowSmoothness(constants);
        state.CountPasses(1);
        double mean = System.Numerics.Tensors.TensorPrimitives.Sum<T>(constants).ToDouble() / constants.Length;
        double spread = System.Numerics.Tensors.TensorPrimitives.Max<T>(constants).ToDouble() - mean;
        double bound = mean + (state.BatchRows.IsEmpty ? 0 : spread / state.BatchRows.Length);
        Scale = LastScale = bound > 0 ? 1 / bound : 1;
        if (state.TryGetCapability(ref objective, out ILinearPredictor<T>? linear) && linear is { HasIntercept: true, Outputs: 1 })
            LastScale = 1 / Math.Max(bound - linear.L2, double.MaxNumber(linear.MostCurvature, 1e-3 * mean * Precision<T>.Epsilon));
    }

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public void Persist(ref SolverState<T> state)
    {
        Span<double> scales = [Scale, LastScale];
        state.Archive.Keep("smoothness.scales", scales);
        (Scale, LastScale) = (scales[0], scales[1]);
    }

    /// <inheritdoc/>
    public readonly void Apply(Span<T> vector) => Multiply(vector, Scale, LastScale);

    /// <inheritdoc/>
    public readonly void ApplyFactor(Span<T> vector) => Multiply(vector, Math.Sqrt(Scale), Math.Sqrt(LastScale));

    private static void Multiply(Span<T> vector, double scale, double lastScale)
    {
        Vectors.Scale<T>(vector[..^1], scale, vector);
        vector[^1] *= lastScale.To<T>();
    }
}
