namespace Composable.Tests.Formulas;

/// <summary>Zeros, the edges of domains, and huge and tiny arguments. Values are the C#'s, and derivatives are worked by hand.</summary>
public class EdgeTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly (string Text, double Z, double Y, double Slope, double Curvature)[] Rows =
    [
        ("Pow(Max(0, 1 - y * z), 1.5)", 2, 1, 0, 0),
        ("Pow(Max(0, 1 - y * z), 1.5)", 1, 1, 0, 0),
        ("Pow(Max(0, 1 - y * z), 1.5)", -1, -1, 0, 0),
        ("Sqrt(Max(z, 0)) + Cbrt(Max(z, 0))", -1, 0, 0, 0),
        ("Asin(Clamp(z, -1, 1)) + Acosh(Max(1, -z))", 2, 0, 0, 0),
        ("Sqrt(y * z) + z", 2, 0, 1, 0),
        ("Sqrt(z)", 0, 0, Infinity, -Infinity),
        ("Sqrt(-z)", 0, 0, -Infinity, -Infinity),
        ("Sqrt(y) + (z - 3) * (z - 3)", 1, 0, -4, 2),
        ("z * z * Sqrt(z)", 0, 0, 0, 0),
        ("Pow(z, y)", 0, 0, 0, 0),
        ("Pow(z, y)", 0, 1, 1, 0),
        ("Pow(z, y)", 0, 2, 0, 2),
        ("Pow(z, y)", -2, 3, 12, -12),
        ("Pow(y, z)", 2, 0, 0, 0),
        ("Pow(z * z + y * y, 1.5)", 0, 0, 0, 0),
        ("XLogY(y, z)", 0, 0, 0, 0),
        ("z > 0 ? z * Log(z) : 0", 0, 0, 0, 0),
        ("z <= 1 ? (z - 2) * (z - 2) : double.PositiveInfinity", 1, 0, -2, 2),
        ("z > 0 ? 5 + z : Max(z, 0) + Min(z, 0) + Max(0, -z)", 0, 0, 0, 0),
        ("z == 0 ? 1 + z / 2 + z * z / 6 : ExpM1(z) / z", 0, 0, 0.5, 1.0 / 3),
        ("1 / (1 + Exp(-z))", -800, 0, 0, 0),
        ("Exp(-Exp(z)) + Tanh(Exp(z)) + Atan(Exp(z))", 800, 0, 0, 0),
        ("Exp(-z / y)", 1, 0, 0, 0),
    ];

    /// <summary>Beyond the range or the precision of a float.</summary>
    private static readonly (string Text, double Z, double Y, double Slope, double Curvature)[] DoubleRows =
    [
        ("double.Hypot(y, z)", 1e200, 1, 1, 0),
        ("double.Hypot(y, z)", 0, 1e-200, 0, 1e200),
        ("LogCosh(z)", 1e-9, 0, 1e-9, 1),
        ("Asinh(z) + Acosh(z)", 1e200, 0, 2e-200, 0),
        ("Atan2(z, y)", 1e200, 1e200, 5e-201, 0),
        ("Cosh(z)", 710, 0, Math.Sinh(710), Math.Cosh(710)),
    ];

    private static readonly string[] OfOne =
    [
        "Exp", "double.Exp2", "double.Exp10", "ExpM1", "Log", "Log2", "Log10", "Log1P", "Sqrt", "Cbrt", "Abs", "Sin", "Cos", "Tan", "Asin",
        "Acos", "Atan", "Sinh", "Cosh", "Tanh", "Asinh", "Acosh", "Atanh", "Floor", "Ceiling", "Round", "Truncate", "Softplus", "Sigmoid", "LogCosh",
    ];

    private static readonly string[] Values =
    [
        .. OfOne.Select(function => $"{function}(z)"),
        "Max(z, y)", "Min(z, y)", "Pow(z, y)", "Atan2(z, y)", "double.Hypot(z, y)", "CopySign(z, y)", "Log(z, y)", "XLogY(z, y)",
        "Floor(Log10(z))", "Ceiling(Log2(z))", "Floor(Log(z) / Log(10))", "Floor(double.Exp10(z))", "FusedMultiplyAdd(z, y, -z * y)",
        "0 * z + 0 / y", "CopySign(1, 0 - z) + CopySign(2, -0.0)", "(float)z * (float)y", "z is double.NaN ? 1 : 2",
    ];

    private static readonly double[] Arguments =
        [0, -0.0, 1, -1, 0.5, -2.5, 0.87, 3, 8, 1000, 1e15, 710, -700, 1e-9, -1e-200, 1e200, -1e308, Infinity, -Infinity, double.NaN];

    [Fact]
    public void Derivatives_are_right_at_zeros_and_edges()
    {
        var formulas = CompiledFormula.Compile(Rows.Concat(DoubleRows).Select(row => row.Text));
        Assert.All(Rows.Concat(DoubleRows), row =>
        {
            var formula = formulas[row.Text];
            double[] expected = [formula.Value(row.Z, row.Y), row.Slope, row.Curvature];
            formula.AssertInZ<double>(row.Z, row.Y, expected, 1e-13);
            if (Rows.Contains(row))
                formula.AssertInZ<float>(row.Z, row.Y, expected, 1e-6);
        });
    }

    [Fact]
    public void Every_function_has_the_value_of_the_csharp_at_any_argument() => Assert.All(CompiledFormula.Compile(Values).Values, formula =>
    {
        foreach (var (z, y) in Arguments.SelectMany(z => Arguments.Select(y => (z, y))))
            formula.AssertInZ<double>(z, y, [formula.Value(z, y)], 4e-15);
    });

    [Fact]
    public void A_slope_that_the_rules_cannot_find_is_not_passed_off_as_zero() => Assert.All(
        CompiledFormula.Compile(["Cos(Sqrt(z))", "Sqrt(z) * Sqrt(2 * z)", "1 / (1 + 1 / z)"]).Values,
        formula => formula.AssertInZ<double>(0, 0, [formula.Value(0, 0), double.NaN], 0));

    [Fact]
    public void LogCosh_is_accurate_at_both_ends()
    {
        Assert.Equal(5e-19, StableMath.LogCosh(1e-9), 1e-33);
        Assert.Equal(Math.Log(Math.Cosh(0.9)), StableMath.LogCosh(-0.9), 1e-15);
        Assert.Equal(1e308, StableMath.LogCosh(1e308));
    }
}
