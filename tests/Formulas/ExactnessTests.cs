namespace Composable.Tests.Formulas;

/// <summary>Where an error in the last place or in the sign of a zero would grow, generated code has the bits of the C#.</summary>
public class ExactnessTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly double[] Specials = [0, -0.0, 1, -1, 0.5, -2, 3, 1e15 + 1, 1e300, -1e-300, Infinity, -Infinity, double.NaN];

    [Fact]
    public void Special_arguments_give_the_special_values_of_the_csharp()
    {
        string[] texts =
        [
            "Pow(z, 0.5)", "Pow(z, -0.5)", "Pow(z, 3)", "Pow(z, -2)", "y > 2 ? 0 : Clamp(z, y, 2)", "y < -2 ? 0 : Clamp(z, -2, y)",
            "double.SinPi(z)", "double.CosPi(z)", "double.TanPi(z)", "double.Lerp(z, y, 0.25)", "double.DegreesToRadians(z)",
            "double.RadiansToDegrees(z)", "double.MaxNumber(z, y)", "double.MinNumber(z, y)", "double.LogP1(z)", "double.Exp2M1(z)",
            "-0.0 * z", "z + -0.0", "-0.0 - z", "{ double a = 0, b = -3; return a * b + a / b * z; }", "CopySign(0, z)", "(float)-1e-60 * z",
            "Sinh(z)", "Tanh(z)", "Sin(z)", "Tan(z)", "Atan(z)", "Cbrt(z)", "Sqrt(z)", "ExpM1(z)", "Log1P(z)", "Round(z)", "Ceiling(z)",
        ];

        // Only a sign shows whether a zero is the right one.
        Assert.All(CompiledFormula.Compile(texts).Values, formula =>
        {
            foreach (var (z, y) in Specials.SelectMany(z => Specials.Select(y => (z, y))))
            {
                double expected = formula.Value(z, y);
                formula.AssertInZ<double>(z, y, [expected], 4e-15);
                if (expected == 0)
                    Assert.All(formula.AsLoss<double>(z, y), form => Assert.True(double.IsNegative(expected) == double.IsNegative(form.Found[0]), $"{form.Form} at {z}, {y}"));
            }
        });
    }

    [Fact]
    public void Approximations_decide_no_integer_and_no_equality()
    {
        string[] texts =
        [
            "(int)(Log(z * z) / Log(z))", "(int)(Log(Pow(z, 7)) / Log(z))", "Exp(Log(z)) == z ? 1 : 0", "Pow(z / 7, 5) == Pow(z / 7, y) ? 1 : 0",
            "Log(y * y * y) / Log(y) < 3 ? z : 0", "Floor(1e15 * Tanh(z / 100))", "(long)(1e16 * Softplus(-z / 50)) % 7",
            "Log(1 + Exp(-z)) == 0 ? 1 : 0", "(long)(1e16 * Sin(z)) % 7",
            "{ double a = z; for (int i = 0; i < 3; i++) a = Exp(Log(a)); return (int)a; }",
            "{ Span<double> s = [Log(z * z), Log(z)]; return Floor(s[(int)y % 1] / s[1]); }",
            "{ double s = z; for (int i = 0; i < 30; i++) s = s + 0.1 + 1e-15; return (long)(s * 1e14) % 11; }",
        ];
        Assert.All(CompiledFormula.Compile(texts).Values, formula =>
        {
            foreach (var (z, y) in Enumerable.Range(2, 200).SelectMany(n => new (double, double)[] { (n, 5), (5, n) }))
                formula.AssertInZ<double>(z, y, [formula.Value(z, y)], 0);
        });
    }

    [Fact]
    public void A_value_that_decides_nothing_keeps_its_vector_function()
    {
        var compiler = new Compiler(Compiler.Usings
            + "[Loss] partial struct Mixed { public double Value(double z, double y) => Math.Exp(z) * Math.Floor(Math.Log(y)); }");
        string text = Assert.Single(compiler.Generated);
        Assert.Contains("FormulaMath.Exp(", text);
        Assert.DoesNotContain("FormulaMath.Log(", text);
    }

    [Fact]
    public void A_local_that_is_known_to_be_constant_stays_a_variable_in_plain_code()
    {
        const string Members = """
            static double Pick(long n) => 2; static double Pick(byte n) => 3; static double Pick(DayOfWeek day) => 4;
            static double Pick(string text) => text.Length;
            """;
        string[] texts =
        [
            "{ int period = 0; return y > 5 ? z * (12 / period) : z; }",
            "{ int most = int.MaxValue; return y > 5 ? z * checked(most + 1) : z; }",
            "{ double huge = 1e30; return y > 5 ? z * checked((int)huge) : z; }",
            "{ int three = 3; return z * Convert.ToString(three, 2).Length * BitConverter.GetBytes(three).Length; }",
            "{ int three = 3; return z * new[] { 1.0, 2, 3, 4 }.Length * Pick((three switch { 1 => \"a\", 2 => \"bb\", _ => \"ccc\" }).ToString()); }",
            "{ int one = 1; return z * System.Runtime.InteropServices.Marshal.SizeOf(one == 1 ? one : (byte)2); }",
            "{ int count = int.MinValue; double s = z; for (int i = 0; i < count; i++) s *= z; return s; }",
        ];
        Assert.All(CompiledFormula.Compile(texts, Members).Values, formula => formula.AssertInZ<double>(1.5, 1, [formula.Value(1.5, 1)], 0));
    }

    [Theory]
    [InlineData("T")]
    [InlineData("Vector")]
    [InlineData("FormulaMath")]
    [InlineData("Reals")]
    [InlineData("RowSweep")]
    [InlineData("sweep")]
    public void The_users_names_may_be_those_of_generated_code(string name)
    {
        var compiler = new Compiler($$"""
            using System; using Composable;
            [Objective] partial struct Parameter { public double Value(double {{name}}, double b) => Math.Abs({{name}}) * Math.Exp(b); }
            [Loss] partial struct Captured(double {{name}}) { public double Value(double z, double y) => Math.Exp(z / {{name}}); }
            [Loss] partial struct Member { const double {{name}} = 2; public double Value(double z, double y) => Math.Exp(z / {{name}}); }
            [FiniteSum] partial struct Local(double[] y)
            {
                public int Rows => y.Length;
                public int Dimension => 1;
                public double Term(ReadOnlySpan<double> x, int row) { double {{name}} = Math.Exp(x[0] * y[row]); return {{name}} * {{name}}; }
            }
            namespace Inner
            {
                class {{(char.IsLower(name[0]) ? "@" : "")}}{{name}};
                [FiniteSum] partial struct Beside(double[] y)
                {
                    public int Rows => y.Length;
                    public int Dimension => 1;
                    public double Term(ReadOnlySpan<double> x, int row) => Math.Exp(x[0] * y[row]);
                }
            }
            public static class Entry
            {
                public static double[] Run()
                {
                    double[] y = [1, 1, 1, 1, 1, 1, 1, 1], gradient = [0];
                    return
                    [
                        new Parameter().Evaluate([-3.0, 1], new double[2]), new Captured(2).Slope(2.0, 0), new Member().Slope(2.0, 0),
                        new Local(y).Evaluate([0.5], gradient), new Inner.Beside(y).Evaluate([1.0], gradient),
                    ];
                }
            }
            """);
        Assert.Equal([3 * Math.E, Math.E / 2, Math.E / 2, Math.E, Math.E], compiler.Run<double[]>(), (a, b) => Math.Abs(a - b) < 1e-14);
    }
}
