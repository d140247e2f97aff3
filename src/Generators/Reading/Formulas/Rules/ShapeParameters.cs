using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The incomplete gamma and beta functions have a rule for their last parameter, x, and none for the shapes before it.</summary>
internal static class ShapeParameters
{
    private const string GammaSeries = "Exp(a * Log(x) - x - LogGamma(a + 1)) * (1 + x / (a + 1) + x * x / ((a + 1) * (a + 2)) + …)";

    private const string BetaSeries = "Exp(a * Log(x) + b * Log(1 - x) - LogBeta(a, b)) / a "
        + "* (1 + x * (a + b) / (a + 1) + x * x * (a + b) * (a + b + 1) / ((a + 1) * (a + 2)) + …)";

    /// <summary>Why a call is refused, and what to write in its place. Null if it is not.</summary>
    /// <param name="function">A function of numbers that has a rule.</param>
    /// <param name="varies">Whether the argument of a parameter, by its position, depends on the variables.</param>
    public static string? Fault(IMethodSymbol function, Func<int, bool> varies) =>
        Series(function.Name) is { } series
        && function.Parameters.Take(function.Parameters.Length - 1).FirstOrDefault(parameter => varies(parameter.Ordinal)) is { } shape
            ? $"'{function.Name}' has a derivative only in x, but its shape '{shape.Name}' depends on the variables. "
                + $"Keep the shape among the data, or sum this series in a loop: {series}"
            : null;

    private static string? Series(string name) => name switch
    {
        "RegularizedGamma" or "GammaLowerRegularized" => GammaSeries,
        "RegularizedUpperGamma" or "GammaUpperRegularized" => "1 - " + GammaSeries,
        "RegularizedBeta" or "BetaRegularized" => BetaSeries,
        _ => null,
    };
}
