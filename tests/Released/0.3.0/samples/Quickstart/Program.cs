using Composable;

// 100,000 rows whose labels follow known weights, with noise.
const int Rows = 100_000;
double[] truth = [2, -1, 0.5, 0, 3];
var random = new Random(1);
double[] values = [.. Enumerable.Range(0, Rows * truth.Length).Select(_ => (2 * random.NextDouble()) - 1)];
double[] labels = [.. values.Chunk(truth.Length).Select(row => random.NextDouble() < Probability(row) ? 1.0 : -1.0)];

var data = new Dataset<double>(DataMatrix.Dense(values, Rows, truth.Length), labels);
var problem = LinearProblem.Logistic(data, intercept: false);

SolverResult<double>[] results =
[
    PlainSolver.Minimize(problem, new double[problem.Dimension]),
    BlockSolver.Minimize(problem, new double[problem.Dimension]),
];

Console.WriteLine($"True weights: {Format(truth)}");
foreach (var result in results)
    Console.WriteLine($"{result.Solver + ":",-14}{Format(result.Point)}   {result}");

return results.All(result => result.Converged) ? 0 : 1;

double Probability(double[] row) => 1 / (1 + Math.Exp(-row.Zip(truth, (x, w) => x * w).Sum()));

static string Format(double[] weights) => string.Join(" ", weights.Select(weight => $"{weight,5:0.00}"));

/// <summary>Every slot at its default, which is L-BFGS.</summary>
[Solver]
internal static partial class PlainSolver;

/// <summary>Stochastic block BFGS.</summary>
[Solver]
[Svrg]
[BlockLbfgs(Memory = 5)]
[PreviousDirectionsSketch(Size = 4)]
[GeometricAverage(Beta = 0.5)]
internal static partial class BlockSolver;
