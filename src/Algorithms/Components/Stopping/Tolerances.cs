namespace Composable;

/// <summary>What <see cref="SolverOptions.Tolerance"/> asks of an objective without a certificate.</summary>
internal readonly struct Tolerances<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>About half the digits of each number type.</summary>
    private const double DoubleDefault = 1e-8, FloatDefault = 1e-4;

    public Tolerances(double? tolerance)
    {
        Gradient = tolerance ?? (typeof(T) == typeof(float) ? FloatDefault : DoubleDefault);
        Step = PowerThreeQuarters(Gradient);
        StepAtOrigin = PowerThreeQuarters(tolerance ?? DoubleDefault);
    }

    /// <summary>The bound on each partial derivative, and on the share of the value that is left to gain.</summary>
    public double Gradient { get; }

    /// <summary>
    /// A negligible move, as a share of a variable's size: the tolerance to the power 3/4. The slack lets a modestly
    /// conditioned problem pass as soon as its gradient does.
    /// </summary>
    public double Step { get; }

    /// <summary>The same as a share of the start, for a variable that goes to 0. Float resolves that as finely as double.</summary>
    public double StepAtOrigin { get; }

    /// <summary>Whether each partial derivative at the anchor is within the tolerance outright.</summary>
    public bool IsSmall(ref SolverState<T> state)
    {
        if (state.GradientNorm > Gradient * Math.Sqrt(state.Dimension))
            return false;

        foreach (T slope in state.ProjectedGradient)
        {
            if (Math.Abs(slope.ToDouble()) > Gradient)
                return false;
        }

        return true;
    }

    private static double PowerThreeQuarters(double value) => Math.Sqrt(value * Math.Sqrt(value));
}
