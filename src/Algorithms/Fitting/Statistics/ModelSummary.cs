namespace Composable;

/// <summary>
/// What a fitted model says about its data, and how sure that is. Parameters are counted in the order of <see cref="Coefficients"/>, which
/// for a model of your own is that of its point. A figure that does not apply is NaN, and <see cref="Notes"/> says why. Costly figures
/// are found when they are first asked for, so a summary serves one thread at a time.
/// </summary>
public sealed partial class ModelSummary
{
    internal const double UsualLevel = 0.95;

    internal ModelSummary(Estimates estimates) => Estimates = estimates;

    /// <summary>The quality of a linear model or of a <see cref="Curve"/> on its own rows. Null if they are streamed or distributed.</summary>
    public ModelMetrics? Training => Estimates.Training;

    /// <summary>
    /// The parameters by name, with their errors where the theory holds. A linear model has its intercept first. With errors, the weights
    /// of its text columns' levels are shifted to sum to 0, and so are those of a feature over the classes of softmax. That changes no
    /// prediction.
    /// </summary>
    public IReadOnlyList<Coefficient> Coefficients => field ??= Describe();

    /// <summary>Sentences on what cannot be trusted, on how to read the figures, and on why any are absent.</summary>
    public IReadOnlyList<string> Notes => field ??= [.. Estimates.Notes(this)];

    /// <summary>
    /// How much each parameter would vary over other samples. It is 0 for one that a bound holds, and infinite for one that the data do
    /// not determine. Under a robust loss these are the <see cref="RobustStandardErrors"/>.
    /// </summary>
    public double[] StandardErrors => field ??= [.. Errors];

    /// <summary>
    /// The errors by the sandwich A⁻¹BA⁻¹, where A is the sum of the rows' Hessians and B that of the outer products of their gradients.
    /// They hold under unequal noise and a wrong likelihood, given many independent rows. There is no correction for few.
    /// </summary>
    public double[] RobustStandardErrors => field ??= [.. RobustErrors];

    /// <summary>For each parameter, the chance of an estimate at least so far from 0 if its true value is 0.</summary>
    public double[] PValues => field ??= [.. Enumerable.Range(0, Errors.Length).Select(PValue)];

    /// <summary>How the parameters vary together. One that is not determined has an infinite variance, and NaN beside it.</summary>
    /// <exception cref="InsufficientMemoryException">There are too many parameters for a square matrix of them.</exception>
    public double[,] Covariance => field ??= Estimates.Spread.Covariance();

    /// <summary>The residuals, or else the rows, less the independent free parameters.</summary>
    public double DegreesOfFreedom => Estimates.Observations - (Estimates.Rank ?? double.NaN);

    /// <summary>For plain least squares, Σr². It is χ² if the residuals' σ is known.</summary>
    public double SumOfSquares => Estimates.SumOfSquares;

    /// <summary>For plain least squares, the standard deviation that the residuals show: the root of Σr² over the degrees of freedom.</summary>
    public double ResidualDeviation => DegreesOfFreedom > 0 ? Math.Sqrt(SumOfSquares / DegreesOfFreedom) : double.NaN;

    /// <summary>The log-likelihood, without any penalty. For least squares it is that of the residuals under normal noise.</summary>
    public double LogLikelihood => Estimates.LogLikelihood;

    /// <summary>
    /// Akaike's criterion, 2k − 2·<see cref="LogLikelihood"/>, where k counts the independent free parameters and an estimated noise. Of
    /// models for the same data, the one with the least is expected to predict best.
    /// </summary>
    public double Aic => (2 * Estimated) - (2 * LogLikelihood);

    /// <summary>Schwarz's criterion, which has ln n for each parameter in place of 2.</summary>
    public double Bic => (Math.Log(Estimates.Observations) * Estimated) - (2 * LogLikelihood);

    internal Estimates Estimates { get; }

    // The library reads these, and never the public copies, which a caller may have changed.
    internal double[] Errors => field ??= Array.ConvertAll(Estimates.Spread.Variances, Math.Sqrt);

    internal double[] RobustErrors => field ??= Array.ConvertAll(Sandwich.Variances, Math.Sqrt);

    private double[,] OwnCovariance => field ??= Estimates.Spread.Covariance();

    private Spread Sandwich => field ??= Estimates.Sandwich?.Invoke() ?? Spread.Unknown(Estimates.Named.Count);

    private double Estimated => (Estimates.Rank ?? double.NaN) + (double.IsFinite(Estimates.StudentDegrees) ? 1 : 0);

    /// <summary>The parameter with a name, as <c>nameof</c> gives it.</summary>
    /// <exception cref="ArgumentException">Not exactly one has that name.</exception>
    public Coefficient this[string name] => Coefficients[IndexOf(name)];

    /// <summary>The place of the parameter with a name.</summary>
    /// <exception cref="ArgumentException">Not exactly one has that name.</exception>
    public int IndexOf(string name) => Estimates.Named.Index().Where(each => each.Item.Name == name).ToList() switch
    {
        [var only] => only.Index,
        [] => throw new ArgumentException(
            $"No parameter is named '{name}'. There are {Wording.List([.. Estimates.Named.Select(static each => each.Name)])}.", nameof(name)),
        _ => throw new ArgumentException($"Several parameters are named '{name}'. Pick one by its place in Coefficients.", nameof(name)),
    };

    /// <summary>The correlation of two parameters. Near ±1, the data hardly tell a change of one from a change of the other.</summary>
    public double Correlation(int index, int other) => OwnCovariance[Checked(index), Checked(other)] / Errors[index] / Errors[other];

    /// <summary>The report: the fit's quality, a line for each parameter, strong correlations and the notes.</summary>
    public override string ToString() => new SummaryText(this).ToString();

    private double Value(int index) => Estimates.Named[index].Value;

    private double PValue(int index) => Errors[index] is > 0 and < double.PositiveInfinity
        ? Student.Tails(Value(index) / Errors[index], Estimates.StudentDegrees)
        : double.NaN;

    private int Checked(int index) => (uint)index < (uint)Estimates.Named.Count
        ? index
        : throw new ArgumentOutOfRangeException(nameof(index), index, $"There are {Estimates.Named.Count} parameters, counted from 0.");

    private Coefficient[] Describe()
    {
        double halfWidth = Student.HalfWidth(UsualLevel, Estimates.StudentDegrees);
        return [.. Estimates.Named.Select((each, j) => !double.IsFinite(Errors[j]) ? each : each with
        {
            StandardError = Errors[j],
            Lower = Around(each.Value, Errors[j], halfWidth).Lower,
            Upper = Around(each.Value, Errors[j], halfWidth).Upper,
            PValue = Finite(PValue(j)),
            RobustStandardError = Finite(RobustErrors[j]),
        })];

        static double? Finite(double figure) => double.IsFinite(figure) ? figure : null;
    }
}
