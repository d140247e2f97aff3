namespace Composable;

/// <summary>
/// H₀ = I/L, where L bounds the curvature of a batch, so that a step of about 1 suits a first-order method on any data. A linear problem's
/// intercept gets a scale of its own, which a large penalty does not shrink. Needs an <see cref="IFiniteSum{T}"/>. Unless that is an
/// <see cref="IRowSmoothness{T}"/>, L is estimated from a few rows as the run goes on, and raised after an epoch that fails: a heuristic.
/// </summary>
[Component(Slot.InitialMetric, typeof(SmoothnessInitialMetric<>), "the identity over the Lipschitz constant", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SmoothnessInitialMetricAttribute : Attribute;

/// <summary>The component behind <see cref="SmoothnessInitialMetricAttribute"/>.</summary>
public struct SmoothnessInitialMetric<T> : IFactoredInitialMetric<T>, IUniformInitialMetric, ISmoothnessScale
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The intercept's curvature is at least this share of ε·L, which keeps its scale finite.</summary>
    private const double LeastInterceptCurvature = 1e-3;

    private SmoothnessEstimate<T> _estimate;
    private bool _isEstimated;
    private bool _isStepGuarded;

    /// <inheritdoc/>
    public double Scale { readonly get; private set; }

    /// <inheritdoc/>
    public double LastScale { readonly get; private set; }

    /// <summary>Finds L, between the rows' greatest constant for a batch of one and their mean for the whole sum.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        if (state.TryGetCapability(ref objective, out IRowSmoothness<T>? known))
        {
            UseConstants(ref state, known);
            return;
        }

        _estimate = new SmoothnessEstimate<T>(ref state, CurvatureProbe<T>.For(ref state, ref objective));
        UseEstimate();

        // An online run never sees its first batch again.
        _isEstimated = !state.IsOnline;
    }

    /// <summary>Such a step shortens itself after an epoch that fails.</summary>
    [Hook(Stage.Initialize, With = [typeof(IComparingStep)])]
    public void LeaveFailuresToStep() => _isStepGuarded = true;

    /// <summary>If L is an estimate, undoes an epoch that shows it to be too small.</summary>
    [Hook(Stage.Review, With = [typeof(IScheduledStep)])]
    public void Review(ref SolverState<T> state)
    {
        if (_isEstimated && !_isStepGuarded && state.Epochs > 0)
            _estimate.Review(ref state);
    }

    /// <summary>If L is an estimate, takes it again, ever more rarely.</summary>
    [Hook(Stage.Prepare)]
    public void Refresh(ref SolverState<T> state)
    {
        if (!_isEstimated)
            return;

        _estimate.Refresh(ref state);
        UseEstimate();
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

    private void UseEstimate()
    {
        Scale = 1 / _estimate.Bound;
        LastScale = Scale;
    }

    private void UseConstants(ref SolverState<T> state, IRowSmoothness<T> objective)
    {
        var noted = state.Shared<SmoothnessNote>();
        var spread = noted.Mean != 0 ? noted : SmoothnessNote.Measure(ref state, objective, out _);
        double mean = spread.Mean, most = spread.Most;
        double bound = mean + (state.BatchRows.IsEmpty ? 0 : (most - mean) / state.BatchRows.Length);
        Scale = bound > 0 ? 1 / bound : 1;
        LastScale = Scale;
        if (objective is ILinearPredictor<T> { HasIntercept: true, Outputs: 1 } linear)
        {
            double least = double.MaxNumber(linear.MostCurvature, LeastInterceptCurvature * mean * Precision<T>.Epsilon);
            LastScale = 1 / Math.Max(bound - linear.L2, least);
        }
    }
}
