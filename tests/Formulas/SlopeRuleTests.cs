using Microsoft.CodeAnalysis;

namespace Composable.Tests.Formulas;

/// <summary>Rules that users give with <c>[DerivativeOf]</c>. <c>Language/Cases/StandIns.txt</c> has those within one project.</summary>
public class SlopeRuleTests
{
    /// <summary>The power hides its arithmetic, and its rule is internal and calls a private helper.</summary>
    private const string Library = Compiler.Usings + """
        namespace Airfoils;
        public static class Tables
        {
            public static double Power(double a, int times, double b) { try { return times * Math.Pow(a, b); } finally { } }
        }
        static class Rules
        {
            [DerivativeOf(typeof(Tables), nameof(Tables.Power))]
            public static (double, double) Slopes(double a, int times, double b) => (b * Tables.Power(a, times, b - 1), ByExponent(a, times, b));

            static double ByExponent(double a, int times, double b) => Math.Log(a) * Tables.Power(a, times, b);
        }
        """;

    private const string Project = Compiler.Usings + """
        [Objective] partial struct Model { public static double Value(double a, double b) => Airfoils.Tables.Power(a, 3, b); }
        public static class Entry
        {
            public static double[] Run()
            {
                double[] gradient = new double[2], hessian = new double[4];
                IHessianProducts<double> model = new Model();
                double value = model.Evaluate([2, 1.5], gradient);
                model.MultiplyHessian([2, 1.5], default, [1, 0, 0, 1], hessian);
                return [value, .. gradient, .. hessian];
            }
        }
        """;

    [Fact]
    public void A_librarys_rule_gives_a_project_that_refers_to_it_two_exact_derivatives()
    {
        var library = new Compiler(Compiler.Create(Library).WithAssemblyName("Airfoils.Core"));
        Assert.Empty(library.Findings);
        byte[] image = library.Emit();
        var project = new Compiler(Compiler.Create(Project).AddReferences(MetadataReference.CreateFromImage(image)));
        Assert.Empty(project.Findings);

        double f = 3 * Math.Pow(2, 1.5), log = Math.Log(2), mixed = f * (1 + (1.5 * log)) / 2;
        double[] right = [f, 1.5 * f / 2, f * log, 1.5 * 0.5 * f / 4, mixed, mixed, f * log * log];
        Assert.Equal(right, project.Run<double[]>([image]), (a, b) => Math.Abs(a - b) < 1e-13);
    }

    [Theory]
    [InlineData("static double R(double a) => 1;", "Nothing", "'T' has no method 'Nothing'")]
    [InlineData("static double R(double a, double b) => 1;", "One", "the parameters of 'T.One(double)'")]
    [InlineData("static float R(double a) => 1;", "One", "must return a double")]
    [InlineData("static double R(double a, double b) => 1;", "Two", "a tuple of 2 doubles")]
    [InlineData("double R(double a) => 1;", "One", "must be a static method")]
    [InlineData("static double R(double a) => 1;", "Own", "'Own' must be a static method")]
    [InlineData("static double R(double[] a) => 1;", "Many", "takes doubles")]
    [InlineData("static double R(int a) => 1;", "Whole", "takes doubles")]
    [InlineData("static (double b, double a) R(double a, double b) => (a, b);", "Two", "slopes must be in the order that 'Two' has: a, b")]
    [InlineData("static (double, double) R(double b, double a) => (a, b);", "Two", "parameters must be in the order that 'Two' has: a, b")]
    public void A_rule_with_the_wrong_shape_is_an_error(string rule, string method, string cause)
    {
        var finding = Assert.Single(Compile($"[DerivativeOf(typeof(T), \"{method}\")] {rule}").Findings);
        Assert.Equal(("CMP018", DiagnosticSeverity.Error, "R"), (finding.Id, finding.Severity, Compiler.Underlined(finding)));
        Assert.Contains(cause, Compiler.Message(finding));
    }

    [Theory]
    [InlineData("static double M() { [DerivativeOf(typeof(T), \"One\")] static double R(double a) => 1; return R(0); }", "not a local function")]
    [InlineData("class G<U> { static double F(double a) => a; } [DerivativeOf(typeof(G<>), \"F\")] static double R(double a) => 1;", "generic")]
    public void A_rule_in_the_wrong_place_is_an_error(string members, string cause)
    {
        var finding = Assert.Single(Compile(members).Findings);
        Assert.Equal(("CMP018", "R"), (finding.Id, Compiler.Underlined(finding)));
        Assert.Contains(cause, Compiler.Message(finding));
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(1.001, false)]
    public void A_rule_is_checked_near_the_edge_of_its_domain_and_where_it_is_flat(double factor, bool isRight)
    {
        static double Log(double a) => a > 0 ? Math.Log(a) : throw new ArgumentOutOfRangeException(nameof(a));
        Assert.Equal(isRight, Check.Rule((double a) => Math.Sqrt(a), (double a) => factor * 0.5 / Math.Sqrt(a), 1e-4).Passed);
        Assert.Equal(isRight, Check.Rule(Log, (double a) => factor / a, 1e-7).Passed);
        Assert.Equal(isRight, Check.Rule((double a) => Math.Log(1 - a), (double a) => factor / (a - 1), 0.9999).Passed);
        Assert.Equal(isRight, Check.Rule((double a) => a * a * a, (double a) => (3 * a * a) + factor - 1, 0).Passed);
        Assert.Equal(isRight, Check.Rule((double a, DayOfWeek day) => a * (int)day, (double a, DayOfWeek day) => factor * (int)day, 1.5, 3).Passed);
    }

    [Fact]
    public void A_second_rule_for_a_method_is_an_error()
    {
        const string Mark = "[DerivativeOf(typeof(T), nameof(T.One))]";
        var finding = Assert.Single(Compile($"{Mark} static double First(double a) => 1; {Mark} static double Second(double a) => 2;").Findings);
        Assert.Equal(("CMP018", "Second"), (finding.Id, Compiler.Underlined(finding)));
        Assert.Contains("First", Compiler.Message(finding));
    }

    [Fact]
    public void A_library_hears_that_its_rule_is_no_formula()
    {
        var finding = Assert.Single(Compile("[DerivativeOf(typeof(T), nameof(T.One))] internal static double R(double a) => Math.BitIncrement(a);").Findings);
        Assert.Equal(("CMP013", "Math.BitIncrement(a)"), (finding.Id, Compiler.Underlined(finding)));
    }

    [Fact]
    public void Check_tells_a_right_rule_from_a_wrong_one()
    {
        static double Method(double a, int power, double b) => Math.Pow(a, power) * Math.Sin(b);
        static (double, double) Right(double a, int power, double b) => (power * Method(a, power - 1, b), Math.Pow(a, power) * Math.Cos(b));
        static (double, double) Wrong(double a, int power, double b) => (Right(a, power, b).Item1, Method(a, power, b));

        Assert.True(Check.Rule(Method, Right, 1.3, 3, 0.4).Passed);
        Assert.False(Check.Rule(Method, Wrong, 1.3, 3, 0.4).Passed);
        Assert.Contains("takes 3 arguments, and 2", Assert.Throws<ArgumentException>(() => Check.Rule(Method, Right, 1.3, 3)).Message);
        Assert.Contains("must return 2 doubles", Assert.Throws<ArgumentException>(() => Check.Rule(Method, Method, 1.3, 3, 0.4)).Message);
    }

    private static Compiler Compile(string rules) => new(Compiler.Usings + $$"""
        public class T
        {
            public static double One(double a) => a;
            public static double Two(double a, double b) => a * b;
            public double Own(double a) => a;
            public static double Many(double[] a) => a[0];
            public static double Whole(int a) => a;
        }
        class Rules { {{rules}} }
        """);
}
