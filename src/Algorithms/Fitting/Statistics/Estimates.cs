namespace Composable;

/// <summary>All that a <see cref="ModelSummary"/> is made from, for a linear model or a user's own.</summary>
/// <param name="Named">The estimates' names and values.</param>
internal sealed record Estimates(IReadOnlyList<Coefficient> Named)
{
    public Spread Spread { get; init; } = Spread.Unknown(Named.Count);

    /// <summary>Finds the sandwich, if there are rows for it.</summary>
    public Func<Spread>? Sandwich { get; init; }

    /// <summary>The degrees of freedom of Student's t, which are infinite where the noise was not estimated.</summary>
    public double StudentDegrees { get; init; } = double.PositiveInfinity;

    /// <summary>The variance of a residual, or NaN if the model is no plain least squares.</summary>
    public double Noise { get; init; } = double.NaN;

    /// <summary>Whether the residuals are known to have been divided by a σ each.</summary>
    public bool HasSigma { get; init; }

    /// <summary>The residuals, or else the rows.</summary>
    public double Observations { get; init; } = double.NaN;

    /// <summary>The number of independent free parameters.</summary>
    public int? Rank { get; init; }

    public double SumOfSquares { get; init; } = double.NaN;

    public double LogLikelihood { get; init; } = double.NaN;

    public SolverStatus? Status { get; init; }

    public ModelMetrics? Training { get; init; }

    /// <summary>The least and the greatest value of each estimate, if any has bounds.</summary>
    public (double[] Lower, double[] Upper)? Limits { get; init; }

    /// <summary>Gives an estimate's <see cref="Deviance"/>.</summary>
    public Func<int, Deviance>? Profile { get; init; }

    public Func<ModelSummary, IEnumerable<string>> Notes { get; init; } = static _ => [];

    /// <summary>Finds the residuals, for a picture.</summary>
    public Func<double[]>? Residuals { get; init; }

    /// <summary>The curve and its data, where they are known.</summary>
    public CurveData? Curve { get; init; }

    /// <summary>The log-likelihood of residuals with normal noise of the variance that suits them best.</summary>
    public static double NormalLogLikelihood(double squares, double count) => -count / 2 * (Math.Log(2 * Math.PI * squares / count) + 1);
}
