extern alias generators;

using System.Globalization;
using generators::Composable.Generators.Derivatives;
using generators::Composable.Generators.Emitting.Formulas;
using generators::Composable.Generators.Passes;
using generators::Composable.Generators.Representation;
using Functions = generators::Composable.Generators.Representation.Functions;

namespace Composable.Tests.Formulas;

/// <summary>The rules of the special functions beyond the second order, where no model of today takes them.</summary>
public class HigherOrderTests
{
    private const double Step = 1e-5;

    private static readonly (string Name, double[] Shapes, double[] Points)[] Cases =
    [
        ("LogGamma", [], [-2.3, 0.7, 25]), ("Digamma", [], [-0.3, 3]), ("LogBeta", [2.5], [0.7, 25]), ("Erf", [], [0.3]), ("Erfc", [], [2]),
        ("NormalCdf", [], [-0.5]), ("LogNormalCdf", [], [-4, 1.5]), ("NormalQuantile", [], [0.3]), ("LogBesselI0", [], [0.005, -3, 17]),
        ("RegularizedGamma", [2.5], [1.2]), ("RegularizedUpperGamma", [0.4], [3]), ("RegularizedBeta", [2.5, 0.7], [0.4]),
    ];

    [Fact]
    public void The_third_and_fourth_derivatives_are_the_slopes_of_those_before()
    {
        string functions = string.Join(",\n", Cases.Select(one => $"[{string.Join(", ", Derivatives(one.Name, one.Shapes)[2..])}]"));
        string source = $"public static class Entry {{ public static System.Func<double, double>[][] Run() => [{functions}]; }}";
        var compiled = new Compiler(Aliases.Resolve(source, isFree: _ => false)).Run<Func<double, double>[][]>();
        Assert.All(Cases.Zip(compiled), pair => Assert.All(pair.First.Points, x =>
        {
            foreach (var (f, slope) in pair.Second.Zip(pair.Second.Skip(1)))
                Near.Equal((f(x + Step) - f(x - Step)) / (2 * Step), slope(x), 1e-5);
        }));
    }

    /// <summary>A lambda for each order from 0 to 4, in the last argument.</summary>
    private static string[] Derivatives(string name, double[] shapes)
    {
        var graph = new Graph();
        var x = graph.Input("x");
        var rule = new ChainRule(new Activity([], [x]), rate: _ => x.Of(1), isCareful: false);
        List<Term> orders = [Functions.Call(name, [.. shapes.Select(graph.Constant), x])!.Value];
        while (orders.Count <= 4)
            orders.Add(Slope(orders[^1]));

        return [.. orders.Select(term => "x => " + Code(term))];

        Term Slope(Term f) => f == x ? x.Of(1) : rule.Of(f, position => Slope(f.Operands[position]));
    }

    private static string Code(Term f) => f.Node.Operation switch
    {
        Operation.Constant => $"({f.Node.Number.ToString("R", CultureInfo.InvariantCulture)}d)",
        Operation.Input => "x",
        Operation.Named => Code(f.C),
        Operation.Call => f.Function!.Forms.Scalar!(Dialect.Double, [.. f.Operands.Select(Code)]),
        Operation.Negate => $"(-{Code(f.A)})",
        Operation.Select => $"({Code(f.A)} ? {Code(f.B)} : {Code(f.C)})",
        Operation.Add => $"({Code(f.A)} + {Code(f.B)})",
        Operation.Subtract => $"({Code(f.A)} - {Code(f.B)})",
        Operation.Multiply => $"({Code(f.A)} * {Code(f.B)})",
        Operation.Divide => $"({Code(f.A)} / {Code(f.B)})",
        Operation.Less => $"({Code(f.A)} < {Code(f.B)})",
        var other => throw new NotSupportedException(other.ToString()),
    };
}
