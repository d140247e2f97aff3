using Composable.Generators.Derivatives;
using Composable.Generators.Representation;
using static Composable.Generators.Primitives.Singularity;

namespace Composable.Generators.Primitives;

// Trigonometric and hyperbolic functions, and their inverses.
internal static partial class Table
{
    private static Primitive[] Angles() =>
    [
        new("Sin", 1, Elementary("Sin"), static (rule, f, dx, _) => rule.Times(f.A.Call("Cos"), dx)) { Singularity = None },
        new("Cos", 1, Elementary("Cos"), static (rule, f, dx, _) => rule.Flat(f.A, -f.A.Call("Sin"), dx)) { Singularity = None },
        new("Tan", 1, Elementary("Tan"), static (rule, f, dx, _) => rule.Times(1 + (f * f), dx)),
        new("SinPi", 1, ByLane("SinPi"), static (rule, f, dx, _) => rule.Flat(f.A, Math.PI * f.A.Call("CosPi"), dx)) { Singularity = None },
        new("CosPi", 1, ByLane("CosPi"), static (rule, f, dx, _) => rule.Flat(f.A, -Math.PI * f.A.Call("SinPi"), dx)) { Singularity = None },
        new("TanPi", 1, ByLane("TanPi"), static (rule, f, dx, _) => rule.Times(Math.PI * (1 + (f * f)), dx)),
        new("Asin", 1, ByLane("Asin"), static (rule, f, dx, _) => rule.Over(dx, (1 - Squared(f.A)).Call("Sqrt"))),
        new("Acos", 1, ByLane("Acos"), static (rule, f, dx, _) => rule.Over(-dx, (1 - Squared(f.A)).Call("Sqrt"))),
        new("Atan", 1, Elementary("Atan"), static (rule, f, dx, _) => rule.AwayFromPole(f.A, rule.Over(dx, 1 + Squared(f.A)))),
        new("Atan2", 2, Elementary("Atan2"), AngleSlope),
    ];

    private static Primitive[] Hyperbolics() =>
    [
        new("Sinh", 1, Hyperbolic("Sinh", Sinh), static (rule, f, dx, _) => rule.Times(f.A.Call("Cosh"), dx)) { Singularity = Overflow },
        new("Cosh", 1, Hyperbolic("Cosh", Cosh), static (rule, f, dx, _) => rule.Flat(f.A, f.A.Call("Sinh"), dx)) { Singularity = Overflow },
        new("Tanh", 1, Hyperbolic("Tanh", Tanh), static (rule, f, dx, _) => rule.Times(f.A.Call("TanhSlope"), dx)) { Singularity = None },
        new("Asinh", 1, ByLane("Asinh"), static (rule, f, dx, _) => rule.Over(dx, f.A.Call("Hypot", f.Of(1)))),
        new("Acosh", 1, ByLane("Acosh"), static (rule, f, dx, _) => rule.Over(dx, (-1 + f.A).Call("Sqrt") * (1 + f.A).Call("Sqrt"))),
        new("Atanh", 1, ByLane("Atanh"), static (rule, f, dx, _) => rule.Over(dx, 1 - Squared(f.A))),
    ];

    private static Primitive[] InnerOfHyperbolics() =>
    [
        new("TanhSlope", 1, Forms.Expanded(Forms.OfLibrary("TanhSlope"), TanhSlope, expandsScalars: false),
            static (rule, f, dx, _) => rule.Times(-2 * f * f.A.Call("Tanh"), dx)) { Singularity = None },

        // With the scale 1, the rest is eˣ − 1. Their product is all that counts, and the scale is flat between its jumps.
        new("ExpScale", 1, Forms.Close(static (dialect, _) => dialect.Constant(1), Forms.OfLibrary("ExpScale")), static (_, f, _, _) => f.Of(0)),
        new("ExpRest", 1, Forms.Close(Forms.OfLibrary("ExpM1"), Forms.OfLibrary("ExpRest")), static (rule, f, dx, _) => rule.Times(1 + f, dx)),
    ];

    /// <summary>Dividing by the radius twice avoids its square, which may overflow.</summary>
    private static Term AngleSlope(ChainRule rule, Term f, Term dy, Term dx)
    {
        var (y, x) = (f.A, f.B);
        var radius = y.Call("Hypot", x);
        return rule.Over(rule.Times(x / radius, dy) - rule.Times(y / radius, dx), radius);
    }

    private static Forms Hyperbolic(string name, Expansion expansion) => Forms.Expanded(Forms.OfNumber(name), expansion, expandsScalars: false);

    private static Term Sinh(Term x, Term unused) => x.Call(SignBit) * HalfGrowth(x) * (1 + (1 / (1 + (2 * HalfGrowth(x)))));

    private static Term Cosh(Term x, Term unused) => 0.5 + HalfGrowth(x) + (0.5 / (1 + (2 * HalfGrowth(x))));

    private static Term Tanh(Term x, Term unused) => x.Call(SignBit) * TanhOfAbs(x);

    /// <summary>e^(−2|x|)·(1 + tanh|x|)², which shares its exponential with the tanh and keeps its digits in the tails.</summary>
    private static Term TanhSlope(Term x, Term unused) => ExpPart(x, "ExpScale") * (1 + ExpPart(x, "ExpRest")) * Squared(1 + TanhOfAbs(x));

    private static Term TanhOfAbs(Term x)
    {
        var scale = ExpPart(x, "ExpScale");
        var decay = (scale * ExpPart(x, "ExpRest")) + (-1 + scale);
        return decay.Abs() / (2 + decay);
    }

    private static Term ExpPart(Term x, string part) => (-2 * x.Abs()).Call(part);

    /// <summary>e^(−2|x|) − 1.</summary>
    private static Term Decay(Term x) => (-2 * x.Abs()).Call("ExpM1");

    /// <summary>(e^|x| − 1)/2, by way of e^(|x|/2), so that it overflows no sooner than cosh x.</summary>
    private static Term HalfGrowth(Term x)
    {
        var root = (0.5 * x.Abs()).Call("ExpM1");
        return 0.5 * root * (2 + root);
    }
}
