using System.Numerics;
using BenchmarkDotNet.Attributes;
using MathNet.Numerics;

namespace Composable.Benchmarks.Kernels;

/// <summary>The time for one value of a special function: as Math.NET's, as our plain method, and in a lane of vector code.</summary>
public class SpecialFunctionBenchmarks
{
    private const int Count = 4096;

    /// <summary>Each function, with the upper end of arguments that reach all its common cases.</summary>
    private static readonly Dictionary<string, Forms> Functions = new()
    {
        ["LogGamma"] = new(20, SpecialFunctions.GammaLn, StableMath.LogGamma, FormulaMath.LogGamma),
        ["Digamma"] = new(20, SpecialFunctions.DiGamma, StableMath.Digamma, x => FormulaMath.Polygamma(x, 0)),
        ["Erfc"] = new(4, SpecialFunctions.Erfc, StableMath.Erfc, FormulaMath.Erfc),
        ["RegularizedGamma"] = new(
            10, x => SpecialFunctions.GammaLowerRegularized(2.5, x), x => StableMath.RegularizedGamma(2.5, x), x => FormulaMath.LowerGamma(x, new(2.5))),
    };

    private double[] _arguments = [];
    private Forms _forms = null!;

    public static IEnumerable<string> Names => Functions.Keys;

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void Draw()
    {
        var random = new Random(1);
        _forms = Functions[Name];
        _arguments = [.. Enumerable.Range(0, Count).Select(_ => _forms.Upper * random.NextDouble())];
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = Count)]
    public double Peer() => _arguments.Sum(_forms.Peer);

    [Benchmark(OperationsPerInvoke = Count)]
    public double Scalar() => _arguments.Sum(_forms.Scalar);

    [Benchmark(OperationsPerInvoke = Count)]
    public double Lanes()
    {
        var sum = Vector<double>.Zero;
        for (int start = 0; start < Count; start += Vector<double>.Count)
            sum += _forms.Lanes(new Vector<double>(_arguments, start));

        return Vector.Sum(sum);
    }

    private sealed record Forms(double Upper, Func<double, double> Peer, Func<double, double> Scalar, Func<Vector<double>, Vector<double>> Lanes);
}
