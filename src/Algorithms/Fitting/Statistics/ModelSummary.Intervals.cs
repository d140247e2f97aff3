namespace Composable;

// Intervals for the parameters, and for functions of them.
public sealed partial class ModelSummary
{
    /// <summary>Without a finite error, a profile's first move is this share of the value, or of a least size if that is near 0.</summary>
    private const double BlindReach = 0.03, LeastBlindSize = 1e-3;

    /// <summary>A parameter's confidence interval: by Student's t for least squares with estimated noise, and else by the normal.</summary>
    /// <param name="index">The parameter.</param>
    /// <param name="level">The share of samples in which such an interval covers the truth.</param>
    /// <exception cref="ArgumentOutOfRangeException">There is no such parameter, or the level is not between 0 and 1.</exception>
    public (double Lower, double Upper) Interval(int index, double level = UsualLevel) =>
        Around(Value(Checked(index)), Errors[index], HalfWidth(level));

    /// <summary>The same from the <see cref="RobustStandardErrors"/>.</summary>
    /// <inheritdoc cref="Interval(int, double)"/>
    public (double Lower, double Upper) RobustInterval(int index, double level = UsualLevel) =>
        Around(Value(Checked(index)), RobustErrors[index], HalfWidth(level));

    /// <summary>
    /// The values at which a parameter can be held without a fit that is worse by the F or χ² threshold. It takes about ten fits, keeps
    /// within the bounds, and does not assume that the model is linear. A side that the data leave open ends at the bound or at infinity.
    /// One on which a fit ran out of budget is NaN.
    /// </summary>
    /// <inheritdoc cref="Interval(int, double)"/>
    /// <exception cref="InvalidOperationException">One of those fits is clearly better than the first.</exception>
    public (double Lower, double Upper) ProfileInterval(int index, double level = UsualLevel)
    {
        double centre = Value(Checked(index)), error = Errors[index], halfWidth = HalfWidth(level);
        double lower = Estimates.Limits?.Lower[index] ?? double.NegativeInfinity, upper = Estimates.Limits?.Upper[index] ?? double.PositiveInfinity;
        if (Estimates.Profile is null || double.IsNaN(error))
            return (double.NaN, double.NaN);
        if (double.IsInfinity(halfWidth))
            return (lower, upper);
        if (Estimates.Noise == 0)
            return Around(centre, error, halfWidth);

        double reach = error is > 0 and < double.PositiveInfinity ? halfWidth * error : BlindReach * Math.Max(Math.Abs(centre), LeastBlindSize);
        var search = new ProfileSearch(Estimates.Profile(index), centre, halfWidth);
        return (search.Limit(-reach, lower), search.Limit(reach, upper));
    }

    /// <summary>The value of a function of the parameters, and its standard error as if it were linear near the fit.</summary>
    /// <param name="function">Any smooth function of the point. It is called a few times for each parameter, within the bounds.</param>
    public (double Value, double StandardError) Propagate(Func<ReadOnlySpan<double>, double> function)
    {
        ArgumentNullException.ThrowIfNull(function);
        var (value, slopes) = FunctionSlopes.Of(function, Estimates);
        var (variance, isDetermined) = Estimates.Spread.Along(slopes);
        bool isFinite = double.IsFinite(value) && Likelihood.IsFinite(slopes);
        return (value, !isFinite ? double.NaN : isDetermined ? Math.Sqrt(variance) : double.PositiveInfinity);
    }

    /// <summary>The confidence interval of a function of the parameters. For a curve's value at each time, these make its band.</summary>
    /// <param name="function">The function, as for <see cref="Propagate"/>.</param>
    /// <param name="level">The share of samples in which such an interval covers the truth.</param>
    public (double Lower, double Upper) Interval(Func<ReadOnlySpan<double>, double> function, double level = UsualLevel)
    {
        var (value, error) = Propagate(function);
        return Around(value, error, HalfWidth(level));
    }

    /// <summary>For least squares, the interval in which a new measurement will fall. It allows for its noise too.</summary>
    /// <param name="function">What the model expects of the measurement, as for <see cref="Propagate"/>.</param>
    /// <param name="level">The chance that it falls there.</param>
    /// <param name="sigma">The σ by which its residual would be divided. Leave it out if the rows have none.</param>
    /// <exception cref="ArgumentException">A curve was fitted with σ, and none is given here.</exception>
    /// <exception cref="InvalidOperationException">The model is not least squares, or has a robust loss.</exception>
    public (double Lower, double Upper) PredictionInterval(
        Func<ReadOnlySpan<double>, double> function, double level = UsualLevel, double? sigma = null)
    {
        if (sigma is null && Estimates.HasSigma)
            throw new ArgumentException("Each row of the fit had a σ, so give the new measurement's too.", nameof(sigma));

        double unit = sigma ?? 1;
        Guard.Setting(unit, unit is > 0 and < double.PositiveInfinity, nameof(sigma), "positive and finite");
        if (double.IsNaN(Estimates.Noise))
            throw new InvalidOperationException("A prediction interval needs the noise, which only least squares without a loss estimates.");

        var (value, error) = Propagate(function);
        return Around(value, Math.Sqrt((error * error) + (unit * unit * Estimates.Noise)), HalfWidth(level));
    }

    internal static (double Lower, double Upper) Around(double value, double error, double halfWidth) =>
        error == 0 ? (value, value) : (value - (halfWidth * error), value + (halfWidth * error));

    internal double HalfWidth(double level) => Student.HalfWidth(level, Estimates.StudentDegrees);
}
