using Composable.Generators.Derivatives;
using Composable.Generators.Representation;
using static Composable.Generators.Primitives.Singularity;

namespace Composable.Generators.Primitives;

// Exponentials, logarithms, powers and roots.
internal static partial class Table
{
    /// <summary>Whole powers up to this are multiplied out, which is quicker and loses only a few last places.</summary>
    private const int MostFactors = 16;

    /// <summary>xʸ, multiplied out where y is a small constant.</summary>
    public static Term Power(Term x, Term y) => y.Number switch
    {
        0 => x.Of(1),

        // Products would fold the sign of a constant zero away.
        _ when Folding.IsZero(x) => x.Call("Pow", y),
        0.5 => x.Call("HalfPower"),
        < 0 and >= -MostFactors and { } power when 2 * power % 1 == 0 => 1 / Power(x, -y),
        > 0 and <= MostFactors and { } power when power % 2 == 0 => Squared(Power(x, x.Of(power / 2))),
        > 0 and <= MostFactors and { } power when power % 1 == 0 => x * Power(x, x.Of(power - 1)),
        _ => x.Call("Pow", y),
    };

    private static Primitive[] Exponentials() =>
    [
        new("Exp", 1, Elementary("Exp"), static (rule, f, dx, _) => rule.Times(f, dx)) { Singularity = Overflow },
        new("Exp2", 1, Elementary("Exp2"), static (rule, f, dx, _) => rule.Times(Math.Log(2) * f, dx)) { Singularity = Overflow },
        new("Exp10", 1, Elementary("Exp10"), static (rule, f, dx, _) => rule.Times(Math.Log(10) * f, dx)) { Singularity = Overflow },
        new("Log", 1, Elementary("Log"), static (rule, f, dx, _) => rule.Over(dx, f.A))
        {
            Shortcut = static f => f.A.Number is { } number ? f.Of(Math.Log(number)) : SoftplusOf(f.A),
        },
        new("Log2", 1, Elementary("Log2"), static (rule, f, dx, _) => rule.Over(1 / Math.Log(2) * dx, f.A))
        {
            Shortcut = static f => SoftplusOf(f.A) is { } natural ? 1 / Math.Log(2) * natural : null,
        },
        new("Log10", 1, Elementary("Log10"), static (rule, f, dx, _) => rule.Over(1 / Math.Log(10) * dx, f.A))
        {
            Shortcut = static f => SoftplusOf(f.A) is { } natural ? 1 / Math.Log(10) * natural : null,
        },
    ];

    private static Primitive[] Powers() =>
    [
        new("Pow", 2, Elementary("Pow"), PowerSlope) { Shortcut = static f => Power(f.A, f.B) },
        new("Sqrt", 1, Forms.Exact(Forms.OfNumber("Sqrt"), Forms.OfVector("SquareRoot")), RootSlope) { Square = static f => f.A },
        new("Cbrt", 1, Elementary("Cbrt"), static (rule, f, dx, _) => rule.Over(dx, 3 * (f * f))),
        new("Hypot", 2, Elementary("Hypot"), static (rule, f, dx, dy) => rule.Times(rule.Over(f.A, f), dx) + rule.Times(rule.Over(f.B, f), dy))
        {
            Square = static f => Squared(f.A) + Squared(f.B),
        },
    ];

    private static Primitive[] InnerOfPowers() => [new("HalfPower", 1, Forms.Composed(HalfPower), RootSlope) { Square = static f => f.A }];

    /// <summary>Unlike the root, Pow(x, ½) is ∞ at −∞ and 0 at −0.</summary>
    private static Term HalfPower(Term x, Term unused) =>
        x.IsEqualTo(x.Of(double.NegativeInfinity)).Choose(x.Of(double.PositiveInfinity), x.Call("Sqrt").Abs());

    /// <summary>The root of −0 is −0, which would turn the infinite slope round.</summary>
    private static Term RootSlope(ChainRule rule, Term f, Term dx, Term unused) => rule.Over(dx, 2 * (rule.IsCareful ? f.Abs() : f));

    private static Term PowerSlope(ChainRule rule, Term f, Term dx, Term dy)
    {
        // xʸ·log x is 0 at x = 0. Doses and times of 0 are too common to be left to the careful path.
        var byExponent = rule.IsCareful ? f.Scale(f.A.Call("Log")) : f * f.IsZero().Choose(f.Of(1), f.A).Call("Log");
        return rule.Flat(f.A, rule.Times(f.B, Power(f.A, -1 + f.B)), dx) + rule.Times(byExponent, dy);
    }

    /// <summary>The log of 1 + eˣ is the one formula that is rewritten: most logistic losses are typed that way.</summary>
    private static Term? SoftplusOf(Term sum) =>
        sum.Node.Operation != Operation.Add ? null
        : sum.A.Number == 1 && sum.B.IsCallOf("Exp") ? sum.B.A.Call("Softplus")
        : sum.B.Number == 1 && sum.A.IsCallOf("Exp") ? sum.A.A.Call("Softplus")
        : null;
}
