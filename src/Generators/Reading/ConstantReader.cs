using System.Globalization;
using Composable.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Generators.Reading;

internal static class ConstantReader
{
    /// <summary>A constant as a value of <paramref name="type"/>, or null if it is none. The text is the same in every culture.</summary>
    public static Constant? Read(object? value, ITypeSymbol type) => (type.SpecialType, value) switch
    {
        (SpecialType.System_Boolean, bool flag) => Plain(flag ? "true" : "false", null),
        (SpecialType.System_String, string text) => Plain(SymbolDisplay.FormatLiteral(text, quote: true), null),
        (SpecialType.System_Int32, int whole) => Plain(whole.ToString(CultureInfo.InvariantCulture), whole),
        (SpecialType.System_Int64, int or long) => Plain(Convert.ToString(value, CultureInfo.InvariantCulture), ToDouble(value)),
        (SpecialType.System_Double, int or long or float or double) => Plain(Real(ToDouble(value)), ToDouble(value)),
        (SpecialType.System_Single, int or float or double) => Single((float)ToDouble(value)),
        (SpecialType.None, not null) when type.TypeKind == TypeKind.Enum => EnumMember(value, type),
        _ => null,
    };

    /// <summary>The shortest text that reads back to the same double, whatever runtime hosts the compiler.</summary>
    public static string Real(double value)
    {
        string text = value.ToString("G15", CultureInfo.InvariantCulture);
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double back) && back == value
            ? text
            : value.ToString("G17", CultureInfo.InvariantCulture);
    }

    private static Constant Plain(string text, double? number) => new(text, text, number);

    private static Constant Single(float value) => Plain(value.ToString("R", CultureInfo.InvariantCulture) + "f", value);

    private static double ToDouble(object value) => Convert.ToDouble(value, CultureInfo.InvariantCulture);

    /// <summary>A value that is no member of its enum gets NaN as its number, which no range contains.</summary>
    private static Constant EnumMember(object value, ITypeSymbol type) =>
        type.GetMembers().OfType<IFieldSymbol>().FirstOrDefault(field => Equals(field.ConstantValue, value)) is { } member
            ? new Constant($"{type.FullName()}.{member.Name.Escaped()}", $"{type.Name}.{member.Name}", null)
            : Plain(Convert.ToString(value, CultureInfo.InvariantCulture), double.NaN);
}
