namespace Composable;

/// <summary>
/// H₀ = γI, with γ = tr(DᵀY)/tr(YᵀY) from the latest sketch. Before the first, γ gives the first direction a length of at most 1.
/// Once a run that was stuck has rescaled its variables, the same holds in the new units.
/// </summary>
[Component(Slot.InitialMetric, typeof(ScaledInitialMetric<,>), "a scaled identity", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ScaledInitialMetricAttribute : Attribute;

/// <summary>The component behind <see cref="ScaledInitialMetricAttribute"/>.</summary>
public struct ScaledInitialMetric<T, TDimension> : IFactoredInitialMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TDimension : IDimension
{
    private FittedScale _scale;
    private Buffer<T> _units;
    private int _rescalings;

    private readonly bool IsRescaled => _rescalings > 0;

    /// <summary>Drops the scale that was fitted in an epoch which was not kept.</summary>
    [Hook(Stage.Assess, With = [typeof(IStochasticEstimator)])]
    public void FollowPoint(ref SolverState<T> state) => _scale.FollowPoint(ref state);

    /// <summary>Chooses the first scale.</summary>
    [Hook(Stage.Prepare)]
    public void Prepare(ref SolverState<T> state)
    {
        // A line search can shorten a step that is too long, so with exact gradients the scale may exceed 1.
        if (state.Epochs == 1)
        {
            double length = state.BatchRows.IsEmpty ? state.GradientNorm : Math.Max(1, state.GradientNorm);
            _scale = new FittedScale(length == 0 ? 1 : 1 / length);
        }

        ref var rescue = ref state.Shared<RescueNote<T>>();
        if (_rescalings != rescue.Rescalings)
        {
            _scale = new FittedScale(1);
            _units = rescue.Units;
            _rescalings = rescue.Rescalings;
        }
    }

    /// <summary>Fits the scale to the sketch.</summary>
    [Hook(Stage.Learn)]
    public void Learn(ref SolverState<T> state)
    {
        ReadOnlySpan<T> products = state.Sketch.Products;
        double squares = IsRescaled ? SquaresInUnits(products) : Vectors<TDimension>.Dot(products, products);
        _scale.Fit(Vectors<TDimension>.Dot<T>(state.Sketch.Directions, products) / squares);
    }

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public void Persist(ref SolverState<T> state)
    {
        double scale = _scale.Value;
        state.Archive.Keep("scaled.scale", ref scale);
        _scale = new FittedScale(scale);
    }

    /// <inheritdoc/>
    public readonly void Apply(Span<T> vector)
    {
        if (!IsRescaled)
        {
            Vectors<TDimension>.Scale<T>(vector, _scale.Value, vector);
            return;
        }

        // A unit's square may be out of range.
        ApplyFactor(vector);
        ApplyFactor(vector);
    }

    /// <inheritdoc/>
    public readonly void ApplyFactor(Span<T> vector)
    {
        if (IsRescaled)
            Vectors.Multiply<T>(vector, _units, Math.Sqrt(_scale.Value), vector);
        else
            Vectors<TDimension>.Scale<T>(vector, Math.Sqrt(_scale.Value), vector);
    }

    private readonly double SquaresInUnits(ReadOnlySpan<T> columns)
    {
        ReadOnlySpan<T> units = _units;
        double sum = 0;
        for (; !columns.IsEmpty; columns = columns[units.Length..])
        {
            for (int j = 0; j < units.Length; j++)
            {
                double scaled = columns[j].ToDouble() * units[j].ToDouble();
                sum += scaled * scaled;
            }
        }

        return sum;
    }
}
