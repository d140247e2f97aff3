using System.Globalization;
using System.Numerics;

namespace Composable.Tests.Formulas;

/// <summary>The compiler's own reading of each formula is the truth, and differences of it are the true derivatives.</summary>
public class RandomFormulaTests
{
    /// <summary>Each is defined and bounded for any operands, so that they nest freely.</summary>
    private static readonly string[] Forms =
    [
        "({0} + {1})", "({0} - {1})", "({0} * {1})", "({0} / (2 + Math.Sin({1})))", "(-{0})", "Math.Exp(Math.Cos({0}))", "Math.Log(1 + Math.Exp({0}))", "Math.Log(2 + Math.Tanh({0}))",
        "Math.Sqrt(1 + {0} * {0})", "Math.Cbrt(2 + Math.Sin({0}))", "Math.Abs({0})", "Math.Max({0}, {1})", "double.Min({0}, {1})", "Math.Clamp({0}, -0.4, 0.6)", "({0} < {1} ? {1} : 0.5 * {0})",
        "Math.Tan(Math.Sin({0}))", "Math.Asin(0.8 * Math.Sin({0}))", "Math.Acos(0.8 * Math.Cos({0}))", "Math.Atan({0})", "Math.Atan2({0}, 2 + Math.Cos({1}))", "Math.Sinh(Math.Atan({0}))",
        "Math.Cosh(Math.Atan({0}))", "Math.Asinh({0})", "Math.Acosh(3 + Math.Sin({0}))", "Math.Atanh(0.7 * Math.Sin({0}))", "Math.Pow(Math.Atan({0}), 3)", "Math.Pow(2 + Math.Sin({0}), -2)",
        "Math.Pow(2 + Math.Sin({0}), Math.Cos({1}))", "Math.Pow(2 + Math.Cos({0}), -1.5)", "Math.Log2(2 + Math.Sin({0}))", "Math.Log10(2 + Math.Sin({0}))", "Math.Log(2 + Math.Sin({0}), 3)",
        "double.Exp2(Math.Sin({0}))", "double.Hypot({0}, 1)", "(Math.Sign({0}) * {1})", "Math.CopySign({0}, {1} + 0.01)", "(Math.Floor({0} + 0.123) + {1})", "Math.FusedMultiplyAdd({0}, {1}, 0.5)",
        "StableMath.Softplus({0})", "StableMath.Sigmoid({0})", "StableMath.LogCosh({0})", "StableMath.Log1P({0} * {0})", "StableMath.ExpM1(Math.Sin({0}))", "StableMath.XLogY({0}, 2 + Math.Sin({1}))",
        "({0} is > -0.3 and < 0.7 || !({1} >= 0.2) ? {0} : {1})", "({0} switch {{ < 0 => {1}, var t when t > 1 => t * t, _ => 0.25 }})", "Helper({0}, {1})",
    ];

    private static readonly double[][] Points = [.. Rig.Gaussian(12, 2, 5).ToRowArrays()];

    private static readonly Lazy<(string Text, Func<double, double, double> Value, ILoss Loss, Func<double, double, double[]> Scalar, IHessianProducts<double> Objective)[]> Compiled = new(Compile);

    [Fact]
    public void Losses_match_finite_differences() => ForEach((formula, z, y) =>
    {
        double[] found = formula.Scalar(z, y);
        var byDifferences = Check.Gradient((x, gradient) => (gradient[0] = found[1], formula.Value(x[0], y)).Item2, [z]);
        var again = Check.Gradient((x, gradient) => (gradient[0] = found[2], formula.Loss.Slope(x[0], y)).Item2, [z]);
        Assert.True(Close(formula.Value(z, y), found[0], 1e-12) && byDifferences.Passed && again.Passed, $"{formula.Text} at {z}, {y}: {found[0]} {byDifferences} {again}");
    });

    [Fact]
    public void Scalar_and_vector_forms_agree_in_double_and_float() => ForEach((formula, z, y) =>
    {
        double[] scalar = formula.Scalar(z, y);
        Assert.True(scalar.Zip(Lanes(formula.Loss, z, y)).All(pair => Close(pair.First, pair.Second, 1e-11)), $"{formula.Text} at {z}, {y}");
        Assert.True(scalar.Zip(Lanes(formula.Loss, (float)z, (float)y)).All(pair => Close(pair.First, pair.Second, 2e-3)), $"{formula.Text} at {z}, {y} in float");
    });

    [Fact]
    public void Objectives_match_finite_differences() => ForEach((formula, z, y) =>
    {
        var (gradient, products) = (Check.Gradient(formula.Objective, [z, y]), Check.HessianProducts(formula.Objective, [z, y]));
        Assert.True(Close(formula.Value(z, y), formula.Objective.Evaluate([z, y], new double[2]), 1e-12) && gradient.Passed && products.Passed, $"{formula.Text} at {z}, {y}: {gradient} {products}");
    });

    [Fact]
    public void At_zeros_and_ties_the_value_is_the_csharps_and_the_derivatives_are_finite() => Assert.All(Compiled.Value, formula =>
    {
        foreach (var (z, y) in ((double, double)[])[(0, 0), (0, 1), (-0.3, 0), (1, 0), (3, 1)])
        {
            double[] scalar = formula.Scalar(z, y), lanes = Lanes(formula.Loss, z, y);
            Assert.True(Close(formula.Value(z, y), scalar[0], 1e-12), $"{formula.Text} at {z}, {y}");
            Assert.True(scalar.Concat(lanes).All(double.IsFinite), $"{formula.Text} at {z}, {y}");
        }
    });

    private static bool Close(double expected, double found, double tolerance) => Math.Abs(expected - found) <= tolerance * (1 + Math.Abs(expected));

    /// <summary>The other lanes hold another point, and must not leak into this one.</summary>
    private static double[] Lanes<T>(ILoss loss, T z, T y)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Vector<T> outputs = new Vector<T>(-z).WithElement(1, z), labels = Vector<T>.One.WithElement(1, y);
        return [.. new[] { loss.Evaluate(outputs, labels, out var slope), slope, loss.Curvature(outputs, labels) }.Select(lanes => double.CreateChecked(lanes[1]))];
    }

    private static void ForEach(Action<(string Text, Func<double, double, double> Value, ILoss Loss, Func<double, double, double[]> Scalar, IHessianProducts<double> Objective), double, double> check)
    {
        foreach (var formula in Compiled.Value)
            Assert.All(Points, point => check(formula, point[0], point[1]));
    }

    private static (string, Func<double, double, double>, ILoss, Func<double, double, double[]>, IHessianProducts<double>)[] Compile()
    {
        var random = new Random(1);
        string Make(int depth, string? form = null) => depth == 0
            ? random.GetItems<string>(["(z + 0.3)", "z", "(0.7 * y)", "(z * _scale)", "(y - z / 3)"], 1)[0]
            : string.Format(CultureInfo.InvariantCulture, form ?? Forms[random.Next(Forms.Length)], Make(depth - 1), Make(depth - 1));
        string[] texts = [.. Forms.Select(form => Make(2, form)), .. Enumerable.Range(0, 25).Select(_ => Make(3))];
        string Type(string attribute, string name, string text) => $$"""
            [{{attribute}}] partial struct {{name}}()
            {
                private readonly double _scale = 1.3;
                public double Value(double z, double y) => _scale * {{text}};
                private static double Helper(double a, double b) { double c = a; if (a > b) { c *= 2; if (b < -0.1) return b * b; } else c -= Twice(b); return c + a; double Twice(double x) => x + b; }
            }
            """;
        string source = Compiler.Usings + string.Concat(texts.Select((text, index) => Type("Loss", $"L{index}", text) + Type("Objective", $"O{index}", text)))
            + "public static class Entry { public static (Func<double, double, double>, ILoss, Func<double, double, double[]>, IHessianProducts<double>)[] Run() => ["
            + string.Concat(texts.Select((_, i) => $"(new L{i}().Value, new L{i}(), (z, y) => [new L{i}().Evaluate(z, y, out double s), s, new L{i}().Curvature(z, y)], new O{i}()),")) + "]; }";
        var made = new Compiler(source).Run<(Func<double, double, double>, ILoss, Func<double, double, double[]>, IHessianProducts<double>)[]>();
        return [.. texts.Zip(made, (text, one) => (text, one.Item1, one.Item2, one.Item3, one.Item4))];
    }
}
