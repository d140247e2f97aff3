using Composable;
using Composable.Presets;

// One budget for all the stages. Observers and cancellation would span them too.
var options = new SolverOptions { MaxPasses = 2000 };

// A multi-start: the lowest minimum wins.
var result = LbfgsSolver.Minimize(Ripples, [4.0, -3.0], new(options));
foreach (double[] start in new double[][] { [2, 2], [-0.1, 0.2], [-3, 1] })
    result = result.Then(options, StageReason.Alternative, rest => LbfgsSolver.Minimize(Ripples, start, new(rest)));

// A cascade: another method takes the winner to a finer tolerance.
result = result.Then(options, StageReason.Refinement, rest => BfgsSolver.Minimize(Ripples, result.Point, new(rest) { Tolerance = 1e-12 }));

Console.WriteLine(string.Join(Environment.NewLine, result.Stages));
Console.WriteLine(result);
return result is { Converged: true, Value: < 1 + 1e-9 } ? 0 : 1;

// A bowl with a minimum near each point of whole numbers. The lowest is 1, at the origin.
static double Ripples(ReadOnlySpan<double> x, Span<double> gradient)
{
    double value = 1;
    for (int j = 0; j < x.Length; j++)
    {
        value += (x[j] * x[j]) + (10 * (1 - Math.Cos(Math.Tau * x[j])));
        gradient[j] = (2 * x[j]) + (10 * Math.Tau * Math.Sin(Math.Tau * x[j]));
    }

    return value;
}
