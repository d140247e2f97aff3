using Microsoft.CodeAnalysis;

namespace Composable.Tests.Formulas;

/// <summary>The hint on a loop that searches for a number by comparisons alone.</summary>
public class LostSlopeTests
{
    private const string Bisection =
        "double lo = 0, hi = 9; for (int i = 0; i < 60; i++) { double mid = (lo + hi) / 2; if (mid * mid > x[0]) hi = mid; else lo = mid; } ";

    private const string Helpers = """
        static double Root(Func<double, double> f, double lo, double hi)
        {
            do { double mid = 0.5 * (lo + hi); (lo, hi) = f(mid) < 0 ? (mid, hi) : (lo, mid); } while (hi - lo > 1e-12);
            return lo;
        }
        """;

    public static TheoryData<string, string> Searches => new()
    {
        { "for", Bisection + "return lo - y[row];" },
        { "for", Bisection + "return y[row] - x[1] * Math.Exp(lo + hi) / (1 + x[1]);" },
        { "do", "double a = x[0]; return Root(t => t * t - a, 0, 9) + Root(t => t - Math.Sin(t) - a, 0, 9);" },
        {
            "while",
            "double lo = y[row] - x[0], hi = y[row] + x[0]; while (hi - lo > 1e-12) { double e = (lo + hi) / 2; "
                + "if (e - x[0] * Math.Sin(e) < y[row]) lo = e; else hi = e; } return lo;"
        },
        {
            "for",
            "double a = 0, b = 9, fa = -x[0], m = 0; for (int i = 0; i < 99; i++) { m = (a + b) / 2; double fm = m * m - x[0]; "
                + "if (Math.Abs(fm) < 1e-13) break; if (Math.Sign(fm) == Math.Sign(fa)) { a = m; fa = fm; } else b = m; } return m * x[1];"
        },
        { "for", "double r = 0, step = 4; for (int i = 0; i < 50; i++) { if (Math.Exp(r + step) < x[0]) r += step; step /= 2; } return r;" },
        { "for", "double r = 0; for (int i = 0; i < 50; i++) if (Math.Exp(r + Math.Pow(0.5, i)) < x[0]) r += Math.Pow(0.5, i); return r;" },
        { "for", "double[] ends = [1, 9]; for (int i = 0; i < 50; i++) { double m = Math.Sqrt(ends[0] * ends[1]); if (m * m < x[0]) ends[0] = m; else ends[1] = m; } return ends[0];" },
        {
            "while",
            "double s = 0; foreach (double v in y) { double a = 0, b = 9; while (b - a > 1e-9) { double c = a + (b - a) / 3, d = b - (b - a) / 3; "
                + "if (Math.Cosh(c - x[0] * v) < Math.Cosh(d - x[0] * v)) b = d; else a = c; } s += a * x[1]; } return s;"
        },
        {
            "while",
            "double lo = 0, hi = 9; while (hi - lo > 1e-9) { double mid = (lo + hi) / 2, u = 0; for (int k = 0; k < 9; k++) u += mid - x[0] * u; "
                + "if (u > y[row]) hi = mid; else lo = mid; } return hi;"
        },
    };

    public static TheoryData<string> Others =>
    [
        // Counts and tallies.
        "double n = 0; foreach (double v in y) if (v > x[0]) n++; return n * x[1];",
        "double n = 0; while (n * n < x[0]) n += 1; return n * x[1];",
        "double total = 0; for (int i = 0; i < y.Length; i++) if (total + y[i] < x[0]) total += y[i]; return total * x[1];",
        "double term = 1, sum = 0; for (int k = 1; k < 99; k++) { if (term < 1e-16 * x[0]) break; term *= y[row] / k; sum += term; } return sum * x[0];",

        // Indices.
        "int lo = 0, hi = y.Length - 1; while (hi - lo > 1) { int mid = (lo + hi) / 2; if (y[mid] > x[0]) hi = mid; else lo = mid; } return y[lo] + lo * x[1];",
        "double lo = 0, hi = y.Length; while (hi - lo > 1) { double mid = Math.Floor((lo + hi) / 2); if (y[(int)mid] > x[0]) hi = mid; else lo = mid; } return y[(int)lo] * x[1];",

        // Maxima, and what is chosen with them.
        "double best = -9; foreach (double v in y) if (v * x[0] > best) best = v * x[0]; return best;",
        "double best = y[0]; foreach (double v in y) if (Math.Abs(v - x[0]) < Math.Abs(best - x[0])) best = v; return best * x[1];",
        "double at = 0; for (int i = 0; i < 99; i++) if (Math.Sin(0.1 * i * x[0]) > Math.Sin(at * x[0])) at = 0.1 * i; return Math.Sin(at * x[0]);",
        "double[] a = x.ToArray(); for (int i = 0; i < 9; i++) if (a[0] > a[1]) (a[0], a[1]) = (a[1], a[0]); return a[0];",

        // Step sizes.
        "double h = 1; while (Math.Abs(h * x[0]) > 0.1) h /= 2; return (1 - h * x[0]) * x[1];",
        "double t = 0, h = 0.1, u = 1; while (t < 1) { double du = h * (t - x[0] * u); "
            + "if (Math.Abs(du) > 0.01) h *= 0.5; else { u += du; t += h; h = Math.Min(2 * h, 1.01 - t); } } return u + (1 - t) * x[0];",

        // Clamps.
        "double u = 0; foreach (double v in y) { u += v * x[0]; if (u > 1) u = 1; u = Math.Clamp(u, -1, x[1]); } return u;",
        "double u = 0; foreach (double v in y) { u += v; if (u > x[0]) u = 1; } return u * x[1];",

        // Searches whose slope is right, or is not needed.
        Bisection + "double r = (lo + hi) / 2; r -= (r * r - x[0]) / (2 * r); return r;",
        Bisection + "for (int k = 0; k < 3; k++) lo -= (lo * lo - x[0]) / (2 * lo); return lo;",
        Bisection + "return lo > 2 ? x[0] : x[1];",
        Bisection.Replace("x[0]", "y[row]", StringComparison.Ordinal) + "return lo * x[0];",
        "double r = 1; for (int i = 0; i < 50 && Math.Abs(r * r - x[0]) > 1e-14; i++) r = (r + x[0] / r) / 2; return r;",
    ];

    [Theory]
    [MemberData(nameof(Searches))]
    public async Task A_search_by_comparisons_gets_one_hint_on_its_loop(string keyword, string statements)
    {
        var hint = Assert.Single(await Findings(statements));
        Assert.Equal(("CMP017", DiagnosticSeverity.Info, keyword), (hint.Id, hint.Severity, Compiler.Underlined(hint)));
    }

    [Theory]
    [MemberData(nameof(Others))]
    public async Task Other_loops_get_none(string statements) => Assert.Empty(await Findings(statements));

    [Fact]
    public async Task The_hint_names_the_number_in_any_kind_of_formula()
    {
        string body = Bisection.Replace("x[0]", "z", StringComparison.Ordinal) + "return hi - y;";
        var findings = await Compiler.Analyze(Compiler.Create(
            $"{Compiler.Usings}[Loss] partial struct A {{ public double Value(double z, double y) {{ {body} }} }}",
            $"{Compiler.Usings}[Objective] partial struct B {{ public double Value(double y, double z) {{ {body} }} }}"));
        Assert.Equal(2, findings.Length);
        Assert.All(findings, hint => Assert.Matches("^In this loop '(lo|hi)' .* Roots.Find", Compiler.Message(hint)));
    }

    private static async Task<IEnumerable<Diagnostic>> Findings(string statements)
    {
        var findings = await Compiler.Analyze(Compiler.Create($$"""
            {{Compiler.Usings}}
            [LeastSquares] partial struct Model(double[] y)
            {
                public int Rows => y.Length;
                public int Dimension => 2;
                public double Residual(ReadOnlySpan<double> x, int row) { {{statements}} }
                {{Helpers}}
            }
            """));
        return findings.Where(finding => finding.Id != "CMP015");
    }
}
