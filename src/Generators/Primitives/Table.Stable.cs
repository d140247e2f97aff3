using Composable.Generators.Derivatives;
using Composable.Generators.Representation;
using static Composable.Generators.Primitives.Singularity;

namespace Composable.Generators.Primitives;

// The functions of StableMath.
internal static partial class Table
{
    /// <summary>Below this sinh²x is under 1, as Log1POfFraction needs. Above it |x| − log 2 no longer cancels.</summary>
    private const double SmallForLogCosh = 0.875;

    private static Primitive[] Stables() =>
    [
        new("ExpM1", 1, Library("ExpM1"), static (rule, f, dx, _) => rule.Times(f.A.Call("Exp"), dx)) { Singularity = Overflow },
        new("Log1P", 1, Library("Log1P"), Log1PSlope) { Shortcut = static f => f.A.IsCallOf("Exp") ? f.A.A.Call("Softplus") : null },
        new("Softplus", 1, Stable("Softplus", Softplus), static (rule, f, dx, _) => rule.Times(f.A.Call("Sigmoid"), dx)) { Singularity = None },
        new("Sigmoid", 1, Stable("Sigmoid", Sigmoid), static (rule, f, dx, _) => rule.Times(f.A.Call("Bell"), dx)) { Singularity = None },
        new("LogCosh", 1, Stable("LogCosh", LogCosh), static (rule, f, dx, _) => rule.Flat(f.A, f.A.Call("Tanh"), dx)) { Singularity = None },
        new("XLogY", 2, Stable("XLogY", XLogY), XLogYSlope),
    ];

    private static Primitive[] InnerOfStables() =>
    [
        new("Bell", 1, Forms.Composed(Bell), static (rule, f, dx, _) => rule.Times(f * (1 - (2 * f.A.Call("Sigmoid"))), dx)) { Singularity = None },
        new("ExpOfNonPositive", 1, Forms.Close(Forms.OfNumber("Exp"), Forms.OfLibrary("ExpOfNonPositive")),
            static (rule, f, dx, _) => rule.Times(f, dx)),
        new("Log1POfFraction", 1, Forms.Close(Forms.OfLibrary("Log1P"), Forms.OfLibrary("Log1POfFraction")), Log1PSlope),
    ];

    private static Forms Library(string name) => Forms.Close(Forms.OfLibrary(name), Forms.OfLibrary(name));

    private static Forms Stable(string name, Expansion expansion) => Forms.Expanded(Forms.OfStableMath(name), expansion, expandsScalars: true);

    private static Term Log1PSlope(ChainRule rule, Term f, Term dx, Term unused) => rule.Over(dx, 1 + f.A);

    private static Term XLogYSlope(ChainRule rule, Term f, Term dx, Term dy) => rule.Times(f.B.Call("Log"), dx) + rule.Times(rule.Over(f.A, f.B), dy);

    private static Term XLogY(Term x, Term y) => x.IsZero().Choose(x.Of(0), x * y.Call("Log"));

    private static Term Softplus(Term x, Term unused) => (x > x.Of(0)).Choose(x, x.Of(0)) + Tail(x).Call("Log1POfFraction");

    private static Term Sigmoid(Term x, Term unused) => (x > x.Of(0)).Choose(x.Of(1), Tail(x)) / (1 + Tail(x));

    /// <summary>The sigmoid's slope.</summary>
    private static Term Bell(Term x, Term unused) => Tail(x) / Squared(1 + Tail(x));

    /// <summary>½·log(1 + sinh²x) near 0, and |x| − log 2 + log(1 + e^(−2|x|)) beyond, with one logarithm for both.</summary>
    private static Term LogCosh(Term x, Term unused)
    {
        var isSmall = x.Abs() < x.Of(SmallForLogCosh);
        var tail = 1 + Decay(x);
        var log = isSmall.Choose(Squared(Decay(x)) / (4 * tail), tail).Call("Log1POfFraction");
        return isSmall.Choose(0.5 * log, x.Abs() - x.Of(Math.Log(2)) + log);
    }

    /// <summary>e^(−|x|), which softplus and its derivatives share.</summary>
    private static Term Tail(Term x) => (-(x.Node.Operation == Operation.Negate ? x.A : x).Abs()).Call("ExpOfNonPositive");
}
