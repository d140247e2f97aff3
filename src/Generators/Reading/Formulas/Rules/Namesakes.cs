using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The functions of Math.NET that have rules here. They are known by their names alone, so nothing refers to that library.</summary>
internal static class Namesakes
{
    private const string Special = "MathNet.Numerics.SpecialFunctions", Normal = "MathNet.Numerics.Distributions.Normal";

    private static readonly double LogRootTwoPi = 0.5 * Math.Log(2 * Math.PI);

    public static bool Has(IMethodSymbol method)
    {
        if (!method.IsStatic || !(method.ContainingType.Is(Special) || method.ContainingType.Is(Normal)))
            return false;

        var graph = new Graph();
        return method.Parameters.All(static parameter => parameter is { Type.SpecialType: SpecialType.System_Double, RefKind: RefKind.None })
            && Find(method, [.. method.Parameters.Select(_ => graph.Leaf(Kind.Real))]) is not null;
    }

    public static Term Apply(IMethodSymbol method, Term[] arguments) => Find(method, arguments)!.Value;

    private static Term? Find(IMethodSymbol method, Term[] arguments) =>
        method.ContainingType.Is(Special) ? OfSpecial(method.Name, arguments)
        : arguments is [var mean, var deviation, var x] && OfNormal(method.Name, mean, deviation, x) is { } value
            ? Functions.Where(!(deviation < deviation.Of(0)), value)
            : null;

    private static Term? OfSpecial(string name, Term[] arguments) => (name, arguments) switch
    {
        ("GammaLn", [var x]) => x.Call("LogOfGamma"),
        ("DiGamma", [var x]) => x.Call("Digamma"),
        ("BetaLn", [var a, var b]) => a.Call("LogBeta", b),
        ("Beta", [var a, var b]) => a.Call("LogBeta", b).Call("Exp"),
        ("Erf" or "Erfc", [var x]) => x.Call(name),
        ("Logistic", [var x]) => x.Call("Sigmoid"),
        ("Logit", [var p]) => (p / (1 - p)).Call("Log"),
        ("Log1p", [var x]) => x.Call("Log1P"),
        ("Expm1" or "ExponentialMinusOne", [var x]) => x.Call("ExpM1"),
        ("GammaLowerRegularized", _) => Functions.Call("RegularizedGamma", arguments),
        ("GammaUpperRegularized", _) => Functions.Call("RegularizedUpperGamma", arguments),
        ("BetaRegularized", _) => Functions.Call("RegularizedBeta", arguments),
        _ => null,
    };

    private static Term? OfNormal(string name, Term mean, Term deviation, Term x)
    {
        var score = Folding.Arithmetic(Operation.Divide, x - mean, deviation);
        var exponent = (-0.5 * score * score) - x.Of(LogRootTwoPi);
        return name switch
        {
            "CDF" => score.Call("NormalCdf"),
            "InvCDF" => mean + Folding.Arithmetic(Operation.Multiply, deviation, x.Call("NormalQuantile")),
            "PDF" => exponent.Call("Exp") / deviation,
            "PDFLn" => exponent - deviation.Call("Log"),
            _ => null,
        };
    }
}
