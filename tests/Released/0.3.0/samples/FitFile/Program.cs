using System.Numerics;
using Composable;

if (args is not [string path])
{
    Console.Error.WriteLine("Usage: FitFile DATA, where DATA is a LIBSVM file with two classes.");
    return 2;
}

return Fit<double>(path) & Fit<float>(path) ? 0 : 1;

static bool Fit<T>(string path)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    var data = DataFile.Load<T>(path);
    var problem = LinearProblem.Logistic(data, l2: 1.0 / data.Rows);
    var result = MySolver.Minimize(problem, new T[problem.Dimension]);
    Console.WriteLine($"{typeof(T).Name}: {result}");
    return result.Converged;
}

[Solver]
[Svrg]
[BlockLbfgs(Memory = 5)]
[PreviousDirectionsSketch(Size = 4)]
[GeometricAverage(Beta = 0.5)]
internal static partial class MySolver;
