using System.Globalization;
using Composable.Generators.Passes;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Spells constants as C#.</summary>
internal static class Literals
{
    public static string Real(double value) =>
        double.IsNaN(value) ? "double.NaN"
        : double.IsInfinity(value) ? $"double.{(value > 0 ? "Positive" : "Negative")}Infinity"
        : ConstantReader.Real(value) + "d";

    public static string Typed(object? value, string type) => $"(({type.Replace(Vectorizing.StackOnly, "")})({Spell(value)}))";

    private static string Spell(object? value) => value switch
    {
        null => "null",
        bool flag => flag ? "true" : "false",
        string text => SymbolDisplay.FormatLiteral(text, quote: true),
        char letter => SymbolDisplay.FormatLiteral(letter, quote: true),
        double or float => Real(Convert.ToDouble(value, CultureInfo.InvariantCulture)),
        decimal number => number.ToString(CultureInfo.InvariantCulture) + "m",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
