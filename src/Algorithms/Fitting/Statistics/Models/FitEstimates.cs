namespace Composable;

/// <summary>Gathers the <see cref="Estimates"/> of a user's fitted model.</summary>
internal static class FitEstimates
{
    /// <exception cref="ArgumentException">The fit or the bounds are not of this model, or it is not finite at the point.</exception>
    public static Estimates Of<T>(IObjective<double> model, SolverResult<T> fit, SolverOptions? options, bool isNoiseKnown)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (fit.Point is null)
            throw new ArgumentException("The fit has no point: it is not the result of a run.", nameof(fit));
        if (model is IL1Penalty<double> { HasL1Penalty: true })
            throw new NotSupportedException("There are no standard errors under an L1 penalty, which picks and shrinks the variables.");

        int size = ModelDerivatives.CheckedSize(model, fit.Point.Length);
        var form = Likelihood.FormOf(model);
        CheckKnownNoise(form, isNoiseKnown);
        options ??= new();
        using var threads = new ThreadLimit(options.Threads);
        T[] lower = new T[size], upper = new T[size];
        (options.Bounds ?? Bounds.None).CopyTo<T>(lower, upper);
        CheckWithin(fit.Point, lower, upper, model, nameof(options));
        double[] point = Widened(fit.Point);
        var restriction = new Restriction(model, point, Widened(fit.Multipliers), Widened(lower), Widened(upper));
        var likelihood = new Likelihood(model, form, point, restriction);
        var information = Information.Of(likelihood);
        var spread = SpreadOf(likelihood, information, isNoiseKnown);
        int count = likelihood.Observations;
        double noise = form != LikelihoodForm.Squares ? double.NaN : isNoiseKnown ? 1 : information.Noise(count);
        var notes = new FitNotes(likelihood, information, fit.Status, fit.Message, isNoiseKnown, Precision<T>.Epsilon);
        return new([.. point.Select((value, j) => new Coefficient(ParameterNames.Of(model, j), null, value))])
        {
            Spread = spread,
            Sandwich = form == LikelihoodForm.Loss ? () => spread : likelihood.HasSandwich ? () => SandwichOf(Unchanged(), information) : null,
            StudentDegrees = likelihood.Residuals is null || isNoiseKnown ? double.PositiveInfinity : count - information.Rank,
            Noise = noise,
            Observations = form == LikelihoodForm.Objective ? double.NaN : count,
            Rank = information.Fault is null ? information.Rank : null,
            SumOfSquares = information.Squares,
            LogLikelihood = LogLikelihood(likelihood, information, isNoiseKnown),
            Status = fit.Status,
            Limits = (restriction.Lower, restriction.Upper),
            Profile = j => new ModelProfile(Unchanged(), j, ProfileNoise(j), options).At,
            Notes = notes.Of,
            Residuals = likelihood.Residuals is not null && size <= Information.MostDenseVariables ? () => Unchanged().PlainResiduals() : null,
        };

        Likelihood Unchanged()
        {
            likelihood.CheckUnchanged();
            return likelihood;
        }

        // A loss is no likelihood, so its profile is scaled to agree with the sandwich near the minimum.
        double ProfileNoise(int j) =>
            form == LikelihoodForm.Squares ? noise
            : form != LikelihoodForm.Loss ? 1
            : spread.Variances[j] / information.Inverse.Variances[j] is > 0 and var ratio ? ratio
            : 2 * likelihood.Value / count;
    }

    /// <exception cref="ArgumentException">The noise is said to be known, and the form has no use for that.</exception>
    public static void CheckKnownNoise(LikelihoodForm form, bool absoluteSigma)
    {
        if (absoluteSigma && form != LikelihoodForm.Squares)
            throw new ArgumentException("Only the errors of least squares without a loss depend on whether σ is known.", nameof(absoluteSigma));
    }

    /// <summary>The covariance that a form reports: s²A⁻¹ for plain least squares, the sandwich under a loss, and else A⁻¹.</summary>
    public static Spread SpreadOf(Likelihood likelihood, Information information, bool isNoiseKnown) => likelihood.Form switch
    {
        LikelihoodForm.Squares when !isNoiseKnown => information.Inverse.Times(information.Noise(likelihood.Observations)),
        LikelihoodForm.Loss => SandwichOf(likelihood, information),
        _ => information.Inverse,
    };

    private static void CheckWithin<T>(T[] point, T[] lower, T[] upper, IObjective<double> model, string parameter)
        where T : IFloatingPointIeee754<T>
    {
        for (int j = 0; j < point.Length; j++)
        {
            if (point[j] < lower[j] || point[j] > upper[j])
                throw new ArgumentException($"These are not the fit's options: {ParameterNames.Of(model, j)} lies outside their bounds.", parameter);
        }
    }

    /// <summary>The rows' gradients add up to 0, so they say nothing of the noise unless there are more of them than parameters.</summary>
    private static Spread SandwichOf(Likelihood likelihood, Information information) =>
        !likelihood.HasSandwich ? Spread.Unknown(likelihood.Size)
        : likelihood.Observations <= information.Rank && likelihood.Residuals is not null ? information.Inverse.Times(double.PositiveInfinity)
        : information.Sandwich();

    private static double LogLikelihood(Likelihood likelihood, Information information, bool isNoiseKnown) => likelihood.Form switch
    {
        LikelihoodForm.Squares when isNoiseKnown => -(information.Squares + (likelihood.Observations * Math.Log(2 * Math.PI))) / 2,
        LikelihoodForm.Squares => Estimates.NormalLogLikelihood(information.Squares, likelihood.Observations),
        LikelihoodForm.Loss => double.NaN,
        _ => (likelihood.Scale * ((likelihood.Model as ISourceTerms)?.SourcePenalty(likelihood.Point) ?? 0)) - likelihood.Value,
    };

    private static double[] Widened<T>(T[] values)
        where T : INumberBase<T> => Array.ConvertAll(values, double.CreateTruncating);
}
