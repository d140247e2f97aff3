namespace Composable.Tests.Formulas;

/// <summary>Casts, nulls and guards around a formula's parameters mean what they do in C#.</summary>
public class ParameterTests
{
    private const string Members = """
        public enum Kind { Plain, Doubled }
        public sealed class Box { public double Size = 2; }
        public double? Cap = null, Low = 0.25;
        public decimal K = 2.7m, Tenth = 0.1m;
        public int Count = 7, Big = 100000, None = 0;
        public long Wide = 4294967299;
        public double Third = 1.0 / 3;
        public double[] One = [1.5];
        public double[]? Absent = null;
        public Box? Empty = null;
        public Kind Mode = Kind.Doubled;
        public double Refused => throw new InvalidOperationException();
        public double Capped(double a) => Min(a, Cap.GetValueOrDefault() + Refused);
        public static int Cut(decimal a) => (int)a;
        """;

    private static readonly string[] Texts =
    [
        "Cap.HasValue ? Min(z, Cap.Value) : z * z", "Low.HasValue ? z * Low.Value : z", "Cap != null && z > Cap.Value ? 0 : z",
        "Cap is null || z < (double)Cap ? z * z : 0", "Cap is { } c ? c * z : Low is double d ? d * z : 0", "(Cap ?? z) * (Low ?? Refused)",
        "(Cap ?? 3) * z", "Empty is not null ? Empty.Size * z : z", "Absent == null ? z : Absent[0]", "One.Length > 1 ? One[1] * z : One[None] * z",
        "y > 5 ? One[1] * z : One[0] * z", "{ if (!Cap.HasValue) return z; return Cap.Value; }", "{ double a = z; if (Cap.HasValue) a = Capped(z); return a; }",
        "Count switch { 7 => z, > 0 when Refused > 0 => 0, _ => Refused }", "None == 0 ? z : z * (Count / None)", "Mode switch { Kind.Doubled => 2 * z, _ => Refused }",
        "(int)K * z", "Cut(-K) * z", "(int)(y > 0 ? K : -K) * z", "(byte)(y > 0 ? Big : -1) * z", "Big * Big * z", "(int)Wide * z", "(float)Third * z",
        "Tenth + Tenth + Tenth == 0.3m ? z : 0", "{ int half = Count / 2; return half % 2 * z; }", "(double)Round(K) * z", "(int)Third + z",
        "(z > 0 ? One[0] * z : 0) + (z < 0 ? One[0] * z : 0)",
    ];

    [Fact]
    public void Only_what_the_csharp_reads_is_read_and_it_has_the_same_value() => Assert.All(CompiledFormula.Compile(Texts, Members).Values, formula =>
    {
        foreach (var (z, y) in ((double, double)[])[(0.5, 1), (-2, -1), (0, 1)])
        {
            // The formulas are at most quadratic, so wide differences are exact.
            double value = formula.Value(z, y), above = formula.Value(z + 1, y), below = formula.Value(z - 1, y);
            double[] expected = [value, (above - below) / 2, above - (2 * value) + below];
            formula.AssertInZ<double>(z, y, expected, 1e-14, 1e-14);
            formula.AssertInZ<float>(z, y, expected, 1e-6, 1e-6);
        }
    });

    [Fact]
    public void A_read_throws_where_the_csharp_does_and_not_at_the_tie_beside_it()
    {
        var formula = CompiledFormula.Compile(["z > 0.5 ? One[1] * z : Abs(z)"], Members).Values.Single();
        formula.AssertInZ<double>(0.5, 0, [0.5, 1, 0], 0);
        Assert.Throws<IndexOutOfRangeException>(() => formula.AsLoss<double>(1, 0));
    }
}
