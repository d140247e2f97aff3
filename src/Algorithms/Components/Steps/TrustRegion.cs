namespace Composable;

/// <summary>
/// Takes the metric's whole step if the value falls, and sets the radius of the next by how well the metric's model foretold that
/// fall (Moré 1978). A trial point that is not finite only shrinks the radius.
/// </summary>
[Component(Slot.Step, typeof(TrustRegion<>), "a trust region")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class TrustRegionAttribute : Attribute
{
    /// <summary>
    /// For a Gauss-Newton metric, the first radius as a multiple of the start's length in the scaled variables. The default is 1.
    /// </summary>
    [Setting(1.0, Above = 0, Option = "FirstRadius")]
    public double FirstRadius { get; set; }
}

/// <summary>The component behind <see cref="TrustRegionAttribute"/>.</summary>
[Requires(typeof(IExactEstimator), "it compares values of one and the same function")]
[Requires(typeof(IModelMetric), "it compares the fall of the value with a model's")]
public struct TrustRegion<T>(double firstRadius) : IProjectedStep
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The shares of the model's gain that let a step stand, keep the radius, and let it grow, as in MINPACK.</summary>
    private const double Acceptable = 1e-4, Fair = 0.25, Good = 0.75;

    /// <summary>After a poor step the radius is between these shares of its length.</summary>
    private const double HardestCut = 0.1, MildestCut = 0.5;

    /// <summary>After a good step the radius is at least this multiple of its length.</summary>
    private const double Growth = 2;

    /// <summary>A model that is right to this share is as good as exact, and earns the faster growth.</summary>
    private const double NearlyExact = 1e-3, FastGrowth = 10;

    private SearchRecovery<T> _recovery;
    private double _lowest = double.PositiveInfinity;

    /// <summary>Tells the metric that there is a radius.</summary>
    [Hook(Stage.Initialize)]
    public readonly void Initialize(ref SolverState<T> state) => state.Shared<TrustRegionNote>().FirstShare = firstRadius;

    /// <summary>Tries the step, and leaves the point evaluated: the new one, or else the anchor.</summary>
    [Hook(Stage.Move)]
    public void Move<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        ref var note = ref state.Shared<TrustRegionNote>();
        double slope = Vectors.Dot<T>(state.ProjectedGradient, state.Direction);
        state.StepSize = 1;
        Place(ref state);
        if (!(note.Gain > 0 && double.IsFinite(note.Length)) || state.Point.SequenceEqual(state.Anchor))
        {
            note.Radius = 0;
            _recovery.Conclude(ref state, SearchVerdict.Fail, slope);
            return;
        }

        state.Evaluate(ref objective);
        double gain = Gain(ref state, note.Gain), ratio = gain / note.Gain;
        note.Ratio = ratio;
        note.Radius = NextRadius(note, ratio, slope, gain);
        if (ratio >= Acceptable)
            _recovery.Conclude(ref state, SearchVerdict.Accept, slope);
        else
            state.Reject();
    }

    private static void Place(ref SolverState<T> state)
    {
        Vectors.AddScaled<T>(state.Anchor, 1, state.Direction, state.Point);
        for (int j = 0; state.Constraints.IsActive && j < state.Dimension; j++)
            state.Point[j] = StepEnd.Of(ref state, j, state.Direction[j]);
    }

    private static double NextRadius(TrustRegionNote note, double ratio, double slope, double gain)
    {
        double radius = double.IsFinite(note.Radius) ? note.Radius : note.Length;
        if (ratio >= Good)
            return Math.Max(radius, (Math.Abs(ratio - 1) <= NearlyExact ? FastGrowth : Growth) * note.Length);
        if (ratio >= Fair)
            return radius;

        // The minimum of the parabola through both values, with the slope at the anchor.
        double share = 0.5 * slope / (slope + gain);
        return Math.Min(radius, note.Length) * Math.Min(double.MaxNumber(share, HardestCut), MildestCut);
    }

    /// <summary>The trapezoidal rule along the step, which is exact for a quadratic.</summary>
    private static double GainBySlopes(ref SolverState<T> state)
    {
        double gain = 0;
        for (int j = 0; j < state.Dimension; j++)
        {
            double from = state.Anchor[j].ToDouble(), to = state.Point[j].ToDouble();
            gain += 0.5 * (from - to) * (state.AnchorGradient[j].ToDouble() + state.Gradient[j].ToDouble());
            if (state.Constraints.IsActive)
                gain += state.Constraints.L1Weights[j].ToDouble() * (Math.Abs(from) - Math.Abs(to));
        }

        return gain;
    }

    /// <summary>
    /// How far the value fell, or NaN if the point is not finite. Values give only half of a minimum's digits, so the slopes
    /// measure a fall that rounding hides.
    /// </summary>
    private double Gain(ref SolverState<T> state, double expected)
    {
        if (!double.IsFinite(state.Value) || !double.IsFinite(Vectors.Norm<T>(state.Gradient)))
            return double.NaN;

        // The comparison is with the lowest value, so that a wrong gradient cannot lead uphill by many small steps.
        double lowest = Math.Min(_lowest, state.AnchorValue);
        _lowest = state.IsEstimate ? double.PositiveInfinity : lowest;
        double noise = Math.Max(state.ValueNoise, Precision<T>.Noise(lowest));
        bool isHidden = expected <= noise && Math.Abs(state.Value - lowest) <= noise;
        return isHidden ? GainBySlopes(ref state) : state.AnchorValue - state.Value;
    }
}
