// Run as: mpirun -n 3 dotnet Ranks.dll
using Composable;

using var world = MpiWorld.Start();

// Each rank makes its own rows, and all fit one model to them.
var random = new Random(world.Rank);
double[][] rows = [.. Enumerable.Range(0, 1000).Select(_ => new[] { random.NextDouble(), random.NextDouble() })];
var own = new Dataset<double>(DataMatrix.Dense(rows), [.. rows.Select(row => row[0] - row[1] + random.NextDouble() > 0.5 ? 1.0 : 0.0)]);
var problem = LinearProblem.Logistic(world.Share(own));
var fit = RankSolver.Minimize(problem, new double[problem.Dimension]);

// Any objective can be summed over the ranks too.
var distance = new FunctionObjective<double>((x, gradient) => 0.5 * (gradient[0] = x[0] - world.Rank) * gradient[0], dimension: 1);
var middle = RankSolver.Minimize(world.Sum(distance), [9.0]);

if (world.Rank == 0)
    Console.WriteLine(FormattableString.Invariant($"{fit}\nThe mean of the ranks' numbers is {middle.Point[0]:F6}"));

return fit.Converged && middle.Converged ? 0 : 1;

[Solver]
internal static partial class RankSolver;
