using Composable;
using Composable.Authoring;
using Damping;

var check = Check.SecantEquation(new DampedBfgs<double>(floor: 0.2));
var result = DampedSolver.Minimize(new Valley(100), [-1.2, 1.0]);
Console.WriteLine($"{check}\n{result}");
return check.Passed && result.Converged ? 0 : 1;

[Solver, DampedBfgs]
internal static partial class DampedSolver;

[Objective]
internal readonly partial struct Valley(double steepness)
{
    public double Value(double x, double y) => (steepness * Math.Pow(y - (x * x), 2)) + Math.Pow(1 - x, 2);
}
