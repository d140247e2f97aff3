using System.Globalization;

namespace Composable.Tests.Formulas;

/// <summary>Smooth functions that are written with kinks. Central differences of the C# are their true derivatives.</summary>
public class TieTests
{
    private const string Helpers = """
        static double Relu(double a) => Max(0, a);
        static double Halves(double a) => Max(a, 0) + Min(a, 0);
        static double Nested(double a) => Relu(Relu(a)) - Relu(-a);
        static double Signed(double a) => Sign(a) * Abs(a);
        static double Copied(double a) => CopySign(1, a) * Abs(-a);
        static double Holed(double a) => a == 0 ? 0 : a;
        static double Strict(double a) => (a > 0 ? a : 0) + (a < 0 ? a : 0);
        static double Mixed(double a) { if (a >= 1) return a; return 2 * Max(0, a) - Abs(a); }
        static double Clamped(double a) => Clamp(a, -1, 1) + Relu(a - 1) + Min(a + 1, 0);
        static double Whole(double a) => Floor(a) + Abs(a - Floor(a));
        static double Sorted(double a, double b) => Max(a, b) + Min(b, a) - b;
        static double Middle(double a, double b) => 2 * Max(b, a) - Abs(a - b) - b;
        static double Textbook(double m) => Max(0, m) + Log(1 + Exp(-Abs(m)));
        """;

    /// <summary>Wide enough that rounding stays under 1e-6 in a second difference.</summary>
    private const double Step = 1.0 / 8192;

    private static readonly string[] Written =
    [
        "Textbook(-y * z)", "(z > 0 ? z : 0) + Log(1 + Exp(-Abs(z)))", "Log(1 + Exp(-Abs(y * z))) - Min(y * z, 0)",
        "Max(z, y) + Log(Exp(z - Max(z, y)) + Exp(y - Max(z, y)))", "Abs(z) * Abs(z)", "Max(z, y) * Min(z, y)",
        "Abs(-z * z)", "Max(z * z, 2 * z * z) + Min(0, -y * y)", "Abs(z * y) * Abs(z) * Abs(y)", "Abs(z - y) + Log(1 + Exp(-2 * Abs(y - z)))",
        "Exp(Min(z, 0)) / (1 + Exp(-Abs(z)))", "CopySign(1 - 2 / (1 + Exp(2 * Abs(z))), z)", "Sign(z - y) * Sin(Abs(z - y))",
        "XLogY(z, 3) + z * z", "XLogY(z, 2 + y)", "Relu(z) + Log(1 + Exp(-Sqrt(z * z)))", "Exp(-Pow(double.Hypot(z, y), 2))",
        "{ double r = Sqrt(z * z + y * y); return 0.5 * r * r; }", "z switch { > 0 => Exp(z), < 0 => 1 / Exp(-z), _ => 1 }",
        "z > 0 ? Exp(-1 / z) : 0", "Cos(2 * PI * (z - Round(z))) + Cos(2 * PI * Abs(y - Ceiling(y))) + Cos(2 * PI * Abs(z - Truncate(z)))",
    ];

    private static readonly string[] Identities =
    [
        "Halves({0})", "Nested({0})", "Signed({0})", "Copied({0})", "Holed({0})", "Strict({0})", "Mixed({0})", "Clamped({0})",
        "Whole({0})", "Sorted({0}, {1})", "Middle({0}, {1})",
    ];

    private static readonly string[] Smooth = ["({0} + {1})", "({0} - {1})", "({0} * {1})", "Sin({0})", "Tanh({0})", "Textbook({0})", "LogCosh({0})"];

    private static readonly double[] Grid = [0, -0.0, 1, -1, 0.5];

    [Fact]
    public void Well_known_formulas_have_their_true_derivatives_at_ties() => Check(Written);

    [Fact]
    public void Seeded_formulas_have_their_true_derivatives_at_ties()
    {
        var random = new Random(1);
        string Fill(string[] forms, Func<string> operand) =>
            string.Format(CultureInfo.InvariantCulture, forms[random.Next(forms.Length)], operand(), operand());
        string Make(int depth) => depth == 0
            ? random.GetItems<string>(["z", "(-z)", "y", "(z - y)", "(-y * z)", "(z * z)"], 1)[0]
            : Fill(Smooth, () => Fill(Identities, () => Make(depth - 1)));
        Check([.. Identities.Select(identity => Fill([identity], () => Make(0))), .. Enumerable.Range(0, 16).Select(_ => Make(2))]);
    }

    private static void Check(string[] texts) => Assert.All(CompiledFormula.Compile(texts, Helpers).Values, formula =>
    {
        foreach (var (z, y) in Grid.SelectMany(z => Grid.Select(y => (z, y))))
        {
            double[] truth = Differences((i, j) => formula.Value(z + (i * Step), y + (j * Step)));
            formula.AssertInZ<double>(z, y, [truth[0], truth[1], truth[3]], 1e-5, 1e-5);
            formula.AssertInZ<float>(z, y, [truth[0], truth[1], truth[3]], 1e-3, 1e-3);
            formula.AssertClose($"at {z}, {y}", truth, formula.AsObjective<double>(z, y), 1e-5, 1e-5);
        }
    });

    private static double[] Differences(Func<int, int, double> f)
    {
        double mixed = (f(1, 1) - f(1, -1) - f(-1, 1) + f(-1, -1)) / (4 * Step * Step);
        double Slope(int i, int j) => (f(i, j) - f(-i, -j)) / (2 * Step);
        double Curvature(int i, int j) => (f(i, j) - (2 * f(0, 0)) + f(-i, -j)) / (Step * Step);
        return [f(0, 0), Slope(1, 0), Slope(0, 1), Curvature(1, 0), mixed, mixed, Curvature(0, 1)];
    }
}
