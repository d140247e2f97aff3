using Composable;

// A dose-response study: eight wells at each of twelve doses. The fit names its parameters, and its summary says how sure they are.
const double Noise = 3;
var truth = new Hill(Bottom: 5, Top: 100, Midpoint: 2.5, Steepness: 1.3);
var random = new Random(1);
double[] doses = [.. Enumerable.Range(0, 96).Select(static well => 0.05 * Math.Pow(2, well / 8))];
double[] responses = [.. doses.Select(dose => truth.At(dose) + (Noise * Normal(random)))];
var study = new Study(doses, responses);

var options = new SolverOptions { Bounds = Study.Bounds(Midpoint: (0.01, 100), Steepness: (0.1, 10)) };
var fit = study.Fit(new Hill(Bottom: 0, Top: 80, Midpoint: 1, Steepness: 1), options);
var summary = study.Summarize(fit, options);
Console.WriteLine(summary);

// A profile does not take the model as linear, so its interval need not be symmetric.
var (lower, upper) = summary.ProfileInterval(summary.IndexOf(nameof(Hill.Midpoint)));
Console.WriteLine($"Half the effect comes at a dose of {lower:F2} to {upper:F2}.");

// Any function of the parameters has an error too.
var (dose90, error90) = summary.Propagate(static p => new Hill(p[0], p[1], p[2], p[3]).DoseFor(0.9));
Console.WriteLine($"Nine tenths of it come at {dose90:F1} ± {error90:F1}.");

// Would a simpler curve do? Fix the steepness, and compare the two by Akaike's criterion, where the lower wins.
var simpleOptions = new SolverOptions { Bounds = Study.Bounds(Midpoint: (0.01, 100), Steepness: 1) };
var simple = study.Summarize(study.Fit(fit.Parameters, simpleOptions), simpleOptions);
Console.WriteLine($"The AIC is {summary.Aic:F1} with a free steepness, and {simple.Aic:F1} with a steepness of 1.");

// An estimate lies over three standard errors from the truth in about one study of 300.
double[] expected = [truth.Bottom, truth.Top, truth.Midpoint, truth.Steepness];
bool coversTruth = expected.Index().All(each => Math.Abs(fit.Point[each.Index] - each.Item) < 3 * summary.StandardErrors[each.Index])
    && Math.Abs(dose90 - truth.DoseFor(0.9)) < 3 * error90;
bool findsNoise = Math.Abs(summary.ResidualDeviation - Noise) < 0.25 * Noise;
return fit.Converged && coversTruth && findsNoise && summary.Aic < simple.Aic ? 0 : 1;

// Box and Muller's transform.
static double Normal(Random random) => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

/// <summary>Hill's curve, which rises from the bottom to the top and is half-way there at the midpoint.</summary>
internal readonly record struct Hill(double Bottom, double Top, double Midpoint, double Steepness)
{
    public double At(double dose) => Bottom + ((Top - Bottom) / (1 + Math.Pow(Midpoint / dose, Steepness)));

    public double DoseFor(double share) => Midpoint * Math.Pow(share / (1 - share), 1 / Steepness);
}

[LeastSquares]
internal readonly partial struct Study(double[] doses, double[] responses)
{
    public int Rows => doses.Length;

    public double Residual(Hill curve, int well) => curve.At(doses[well]) - responses[well];
}
