using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// Fits a lambda by least squares, with the method of Levenberg and Marquardt on differences. It is called on one thread, and within the
/// bounds. A <see cref="LeastSquaresAttribute"/> struct has exact derivatives and is much faster.
/// </summary>
public static class Curve
{
    /// <summary>Each run after the first has steps that suit the point where the last one ended. Two are nearly always enough.</summary>
    private const int MostRuns = 4;

    /// <summary>Fits a curve to points.</summary>
    /// <param name="curve">Its level at a time, as in <c>(t, p) => p[0] * Math.Exp(-p[1] * t)</c>.</param>
    /// <param name="times">Where each point was measured.</param>
    /// <param name="levels">What was measured there.</param>
    /// <param name="start">The first parameters. They are not changed.</param>
    /// <param name="options">The tolerance, budget, bounds and other settings.</param>
    /// <param name="sigma">The standard deviation of each row, by which its residual is divided.</param>
    /// <param name="absoluteSigma">Whether those are known as they are. By default only their ratios count, and the noise is estimated.</param>
    /// <param name="loss">What takes the place of each squared residual s, as in <c>s => Robust.Huber(s, 1)</c>.</param>
    /// <param name="names">The parameters' names, for the summary and for messages.</param>
    /// <exception cref="ArgumentException">
    /// The lengths do not agree, there are fewer rows than free parameters, a number is not finite, or a σ is not positive.
    /// </exception>
    public static CurveFit Fit(
        Func<double, ReadOnlySpan<double>, double> curve,
        ReadOnlySpan<double> times,
        ReadOnlySpan<double> levels,
        ReadOnlySpan<double> start,
        SolverOptions? options = null,
        ReadOnlySpan<double> sigma = default,
        bool absoluteSigma = false,
        Func<double, double>? loss = null,
        IReadOnlyList<string>? names = null)
    {
        var data = CurveData.Of(curve, times, levels, sigma);
        var model = Model(data.Miss, times.Length, start, options?.Bounds, data.Sigma, loss, names);
        return Run(model, start, options ?? new(), absoluteSigma, data.Sigma, data);
    }

    /// <summary>Fits residuals of any kind, such as those of a simulation in another library.</summary>
    /// <param name="residuals">Writes all residuals, as in <c>(p, r) => Simulate(p, r)</c>.</param>
    /// <param name="rows">How many there are.</param>
    /// <param name="start">The first parameters. They are not changed.</param>
    /// <param name="options">The tolerance, budget, bounds and other settings.</param>
    /// <param name="sigma">The standard deviation of each row, by which its residual is divided.</param>
    /// <param name="absoluteSigma">Whether those are known as they are. By default only their ratios count, and the noise is estimated.</param>
    /// <param name="loss">What takes the place of each squared residual s, as in <c>s => Robust.Huber(s, 1)</c>.</param>
    /// <param name="names">The parameters' names, for the summary and for messages.</param>
    /// <exception cref="ArgumentException">The lengths do not agree, there are fewer rows than free parameters, or a σ is not positive.</exception>
    public static CurveFit FitLeastSquares(
        ResidualFunction residuals,
        int rows,
        ReadOnlySpan<double> start,
        SolverOptions? options = null,
        ReadOnlySpan<double> sigma = default,
        bool absoluteSigma = false,
        Func<double, double>? loss = null,
        IReadOnlyList<string>? names = null)
    {
        ArgumentNullException.ThrowIfNull(residuals);
        Guard.Setting(rows, rows > 0, nameof(rows), "at least 1");
        double[] own = CurveData.CheckedSigma(sigma, rows);
        var model = Model(residuals, rows, start, options?.Bounds, own, loss, names);
        return Run(model, start, options ?? new(), absoluteSigma, own, data: null);
    }

    private static LambdaResiduals Model(
        ResidualFunction residuals, int rows, ReadOnlySpan<double> start, Bounds? bounds, double[] sigma,
        Func<double, double>? loss, IReadOnlyList<string>? names)
    {
        int size = start.Length;
        if (size == 0)
            throw new ArgumentException("The start is empty: there is nothing to fit.", nameof(start));
        if (names is not null && names.Count != size)
            throw new ArgumentException($"There are {names.Count} names, but the start has {size} values.", nameof(names));

        string[] own = [.. names ?? Enumerable.Range(0, size).Select(static j => FormattableString.Invariant($"p[{j}]"))];
        ParameterNames.CheckStart(start, own);
        double[] lower = new double[size], upper = new double[size];
        (bounds ?? Bounds.None).CopyTo<double>(lower, upper);
        int free = lower.Where((least, j) => least < upper[j]).Count();
        if (rows < free)
            throw new ArgumentException($"There are {rows} rows, which cannot determine {free} free parameters. Fix some by bounds.", nameof(start));

        CheckLengths(residuals, [.. start.ToArray().Select((value, j) => Math.Clamp(value, lower[j], upper[j]))], rows, nameof(start));

        void Weighted(ReadOnlySpan<double> parameters, Span<double> values)
        {
            residuals(parameters, values);
            TensorPrimitives.Divide(values, sigma, values);
        }

        var differences = new DifferencedJacobian(sigma.Length == 0 ? residuals : Weighted, rows, size, bounds);
        return loss is null ? new LambdaResiduals(differences, own) : new SoftenedResiduals(differences, own, loss);
    }

    private static CurveFit Run(
        LambdaResiduals model, ReadOnlySpan<double> start, SolverOptions options, bool absoluteSigma, double[] sigma, CurveData? data)
    {
        FitEstimates.CheckKnownNoise(Likelihood.FormOf(model), absoluteSigma);
        var result = ModelFitting.FitLeastSquares(model, start, options);
        for (int runs = 1; runs < MostRuns && IsAtRest(result) && model.Jacobian.Resurvey(result.Point); runs++)
        {
            double[] reached = result.Point;
            result = result.Then(options, StageReason.Refinement,
                rest => ModelFitting.FitLeastSquares<double, LambdaResiduals>(model, reached, rest));
        }

        result = result with { Message = ParameterNames.Insert(Explain(result, model), model) };
        var kept = result with { Point = [.. result.Point] };
        return new(result, () =>
        {
            var estimates = FitEstimates.Of(model, kept, options, absoluteSigma);
            return new(estimates with
            {
                Curve = data,
                Training = data?.Score(kept.Point),
                HasSigma = sigma.Length > 0,

                // This makes it the likelihood of the measurements, and not of the divided residuals.
                LogLikelihood = estimates.LogLikelihood - sigma.Sum(Math.Log),
            });
        });
    }

    private static void CheckLengths(ResidualFunction residuals, double[] point, int rows, string parameter)
    {
        try
        {
            residuals(point, new double[rows]);
        }
        catch (IndexOutOfRangeException exception)
        {
            string message = $"The function went beyond an array. Does it need more than {point.Length} parameters, or {rows} rows?";
            throw new ArgumentException(message, parameter, exception);
        }
    }

    private static bool IsAtRest(SolverResult<double> result) =>
        result.Status is SolverStatus.Converged or SolverStatus.PrecisionLimit or SolverStatus.Stalled;

    /// <summary>The solver's own messages speak of a gradient, and the user wrote none.</summary>
    private static string Explain(SolverResult<double> result, LambdaResiduals model) => result switch
    {
        { Status: SolverStatus.InvalidStart } when model.DescribeNonFinite(result.Point) is { } cause =>
            $"The function is not finite at the start: {cause}.",
        { Status: SolverStatus.Stalled, Cause: StopCause.None or StopCause.WrongSlope or StopCause.Kink } =>
            "Differences give no step that lowers the residuals. The function may have a kink, a jump or noise here.",
        _ => result.Message,
    };
}
