using System.Collections.Concurrent;
using Composable.Generators.Representation;
using static System.FormattableString;
using static Composable.Generators.Primitives.Singularity;

namespace Composable.Generators.Primitives;

// The special functions of StableMath. Where a textbook derivative cancels, it is a primitive of its own.
internal static partial class Table
{
    private const double RootPi = 1.772453850905516, RootTwoPi = 2.5066282746310007, LogRootTwoPi = 0.9189385332046728;

    /// <summary>Below this, three terms of a series give the curvature of I₁/I₀ more exactly than its formula, which is 0/0 at 0.</summary>
    private const double SmallForBessel = 0.01;

    private static Primitive[] Specials() =>
    [
        new("LogGamma", 1, Special("LogGamma"), static (rule, f, dx, _) => rule.Times(f.A.Call("Digamma"), dx)),
        new("Digamma", 1, Forms.Exact(Forms.OfStableMath("Digamma"), OfOrder("Polygamma", 0)), PolygammaSlope(0)),
        new("LogBeta", 2, Special("LogBeta"), static (rule, f, da, db) =>
            -(rule.Times(f.A.Call(Rise(0), f.B), da) + rule.Times(f.B.Call(Rise(0), f.A), db))),
        new("Erf", 1, Special("Erf"), static (rule, f, dx, _) => rule.Times(ErfSlope(f.A), dx)) { Singularity = None },
        new("Erfc", 1, Special("Erfc"), static (rule, f, dx, _) => rule.Times(-ErfSlope(f.A), dx)) { Singularity = None },
        new("NormalCdf", 1, Special("NormalCdf"), static (rule, f, dx, _) => rule.Times(NormalDensity(f.A), dx)) { Singularity = None },
        new("LogNormalCdf", 1, Stable("LogNormalCdf", LogNormalCdf), static (rule, f, dx, _) => rule.Times(f.A.Call("InverseMills"), dx))
        {
            Singularity = Overflow,
        },
        new("NormalQuantile", 1, Special("NormalQuantile"), static (rule, f, dp, _) => rule.Times(RootTwoPi * (0.5 * f * f).Call("Exp"), dp)),
        new("LogBesselI0", 1, Special("LogBesselI0"), static (rule, f, dx, _) => rule.Flat(f.A, f.A.Call("BesselRatio"), dx))
        {
            Singularity = None,
        },
    ];

    private static Primitive[] InnerOfSpecials() =>
    [
        new("LogOfGamma", 1, Forms.Composed(LogOfGamma), static (rule, f, dx, _) => rule.Times(f.A.Call("Digamma"), dx)),

        // h = φ/Φ has the slope −h·g, where g = x + h falls as 1/|x| in the left tail. The gap is g at −t, for t ≥ 0.
        new("InverseMills", 1, Forms.Composed(InverseMills), static (rule, f, dx, _) => rule.Times(-rule.Times(f, f.A.Call("MillsExcess")), dx)),
        new("MillsExcess", 1, Forms.Composed(MillsExcess), static (rule, f, dx, _) => rule.Times(1 - rule.Times(f.A.Call("InverseMills"), f), dx)),
        new("MillsGap", 1, OfLanes("MillsGap"), static (rule, f, dt, _) => rule.Times(-1 + ((f.A + f) * f), dt)),
        new("BesselRatio", 1, OfLanes("BesselRatio"), static (rule, f, dx, _) => rule.Times(f.A.Call("BesselRatioSlope"), dx)),
        new("BesselRatioSlope", 1, OfLanes("BesselRatioSlope"), static (rule, f, dx, _) => rule.Times(BesselRatioCurvature(f), dx)),
    ];

    /// <summary>Functions of x and then of shapes. The reader refuses a shape that depends on the variables.</summary>
    private static Primitive[] Distributions() =>
    [
        new("LowerGamma", 2, OfLanes("LowerGamma"), static (rule, f, dx, _) => rule.Times(f.A.Call("GammaDensity", f.B), dx)),
        new("UpperGamma", 2, OfLanes("UpperGamma"), static (rule, f, dx, _) => rule.Times(-f.A.Call("GammaDensity", f.B), dx)),
        new("GammaDensity", 2, OfLanes("GammaDensity"), static (rule, f, dx, _) => rule.Times(f.A.Call("GammaDensitySlope", f.B), dx)),
        new("GammaDensitySlope", 2, OfLanes("GammaDensitySlope"), static (rule, f, dx, _) => rule.Times(GammaDensityCurvature(f), dx)),
        new("LowerBeta", 3, OfLanes("LowerBeta"), static (rule, f, dx, _) => rule.Times(f.A.Call("BetaDensity", f.B, f.C), dx)),
        new("BetaDensity", 3, OfLanes("BetaDensity"), static (rule, f, dx, _) => rule.Times(f.A.Call("BetaDensitySlope", f.B, f.C), dx)),
        new("BetaDensitySlope", 3, OfLanes("BetaDensitySlope"), static (rule, f, dx, _) => rule.Times(BetaDensityCurvature(f), dx)),
    ];

    /// <summary>The scalar function is the vector one in every lane, so both have the same bits.</summary>
    private static Forms Special(string name) => Forms.Exact(Forms.OfStableMath(name), Forms.OfLibrary(name));

    private static Forms OfLanes(string name) => OfLanes(Forms.OfLibrary(name));

    private static Forms OfLanes(Form vector) => Forms.Exact(Forms.InEveryLane(vector), vector);

    private static Form OfOrder(string name, int order) =>
        (dialect, arguments) => Forms.OfLibrary(name)(dialect, [.. arguments, Invariant($"{order}")]);

    /// <summary>ψ⁽ⁿ⁾(x), for n ≥ 1.</summary>
    private static Primitive Polygamma(int order) => Orders.Get("Polygamma", order, 1, PolygammaSlope(order));

    private static Slope PolygammaSlope(int order) => (rule, f, dx, _) => rule.Times(f.A.Call(Polygamma(order + 1)), dx);

    /// <summary>ψ⁽ⁿ⁾(x + h) − ψ⁽ⁿ⁾(x), which would cancel for a small h.</summary>
    private static Primitive Rise(int order) => Orders.Get("PolygammaRise", order, 2, (rule, f, dx, dh) =>
        rule.Times(f.A.Call(Rise(order + 1), f.B), dx) + rule.Times((f.A + f.B).Call(Polygamma(order + 1)), dh));

    /// <summary>log Γ(x) without the magnitude. It is NaN where Γ is negative, which is where a negative x has an odd floor.</summary>
    private static Term LogOfGamma(Term x, Term unused) =>
        ((x < x.Of(0)) & (2 * (0.5 * x).Call("Floor") < x.Call("Floor"))).Choose(x.Of(double.NaN), x.Call("LogGamma"));

    private static Term ErfSlope(Term x) => 2 / RootPi * (-Squared(x)).Call("Exp");

    private static Term NormalDensity(Term x) => 1 / RootTwoPi * (-0.5 * x * x).Call("Exp");

    /// <summary>φ(x)/Φ(−|x|), which log Φ and its derivatives share.</summary>
    private static Term Hazard(Term x) => x.Abs() + x.Abs().Call("MillsGap");

    private static Term NormalTail(Term x) => NormalDensity(x) / Hazard(x);

    private static Term LogNormalCdf(Term x, Term unused)
    {
        var log = (x > x.Of(0)).Choose(-NormalTail(x), -1 + Hazard(x)).Call("Log1P");
        return (x > x.Of(0)).Choose(log, -LogRootTwoPi + ((-0.5 * x * x) - log));
    }

    private static Term InverseMills(Term x, Term unused) => (x > x.Of(0)).Choose(NormalDensity(x) / (1 - NormalTail(x)), Hazard(x));

    private static Term MillsExcess(Term x, Term unused) => (x > x.Of(0)).Choose(x + InverseMills(x, x), x.Abs().Call("MillsGap"));

    /// <summary>From A′ = 1 − A/x − A², for A = I₁/I₀.</summary>
    private static Term BesselRatioCurvature(Term slope)
    {
        var (x, ratio) = (slope.A, slope.A.Call("BesselRatio"));
        var series = x * ((-3.0 / 8) + (Squared(x) * ((5.0 / 24) - (77.0 / 1024 * Squared(x)))));
        return (Squared(x) < x.Of(SmallForBessel * SmallForBessel)).Choose(series, (((ratio / x) - slope) / x) - (2 * ratio * slope));
    }

    /// <summary>A density D has D′ = s·D, and so D″ = s·D′ + s′·D. Here s = (a − 1)/x − 1.</summary>
    private static Term GammaDensityCurvature(Term slope)
    {
        var (x, ofX) = (slope.A, (-1 + slope.B) / slope.A);
        return ((-1 + ofX) * slope) - (ofX / x * x.Call("GammaDensity", slope.B));
    }

    /// <summary>The same with s = (a − 1)/x − (b − 1)/(1 − x).</summary>
    private static Term BetaDensityCurvature(Term slope)
    {
        var (x, y) = (slope.A, 1 - slope.A);
        var (ofX, ofY) = ((-1 + slope.B) / x, (-1 + slope.C) / y);
        return ((ofX - ofY) * slope) - (((ofX / x) + (ofY / y)) * x.Call("BetaDensity", slope.B, slope.C));
    }

    /// <summary>The members of endless families, each made when it is first needed. Equal terms need the very same primitive.</summary>
    private static class Orders
    {
        private static readonly ConcurrentDictionary<(string Name, int Order), Primitive> Made = new();

        public static Primitive Get(string name, int order, int arity, Slope slope) =>
            Made.GetOrAdd((name, order), _ => new Primitive(name, arity, OfLanes(OfOrder(name, order)), slope));
    }
}
