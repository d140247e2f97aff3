using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>
/// The derivative of each operation. It is linear in the operands' derivatives, so the same rules serve forwards and in reverse.
/// </summary>
/// <param name="rate">A term's derivative along some direction, which shows where it is infinitely steep.</param>
/// <param name="isCareful">Whether to spend operations on 0·∞: it becomes 0, but NaN where 0 is likely to be wrong.</param>
/// <param name="sharesDivisions">Whether to multiply by a reciprocal, which several operands' derivatives can share.</param>
internal sealed class ChainRule(Func<Term, Term> rate, bool isCareful, bool sharesDivisions = false)
{
    private readonly Dictionary<Term, Term> _poles = [];

    /// <summary>The change of a real term, from the change of each real operand by its position.</summary>
    public Term Of(Term f, Func<int, Term> d) => f.Node.Operation switch
    {
        Operation.Add => d(0) + d(1),
        Operation.Subtract => d(0) - d(1),
        Operation.Multiply => Product(f, d(0), d(1)),
        Operation.MultiplyAdd => Product(f, d(0), d(1)) + d(2),
        Operation.Scale => d(0).Scale(f.B) + f.A.Scale(d(1)),
        Operation.Divide => Unless(() => IsAtPole(f.B), Over(d(0) - Times(f, d(1)), f.B)),
        Operation.Negate => -d(0),
        Operation.Call or Operation.Named when f.A.Kind == Kind.Real => Chain(f, f.A, d(0), f.Node.B < 0 ? f.Of(0) : d(1)),
        Operation.Select => f.A.Choose(d(1), d(2)),
        _ => f.Of(0),
    };

    /// <summary>x·√x has the slope 0 at 0. The factors of √x·√(2x) are both steep, and their slopes do not tell.</summary>
    private Term Product(Term f, Term da, Term db) => Unless(() => IsSteepZero(f.A) & IsSteepZero(f.B), Times(da, f.B) + Times(f.A, db));

    /// <summary>The derivative of a call <paramref name="f"/> of x, from those of its operands.</summary>
    private Term Chain(Term f, Term x, Term da, Term db) => f.Node.Text switch
    {
        "Exp" => Times(f, da),
        "Exp2" => Times(Math.Log(2) * f, da),
        "Exp10" => Times(Math.Log(10) * f, da),
        "ExpM1" => Times(x.Call("Exp"), da),
        "Log" => Over(da, x),
        "Log2" => Over(1 / Math.Log(2) * da, x),
        "Log10" => Over(1 / Math.Log(10) * da, x),
        "Log1P" => Over(da, 1 + x),
        "XLogY" => Times(f.B.Call("Log"), da) + Times(Over(x, f.B), db),

        // The root of −0 is −0, which would turn the infinite slope round.
        "Sqrt" => Over(da, 2 * (isCareful ? f.Abs() : f)),
        "Cbrt" => Over(da, 3 * (f * f)),
        "Pow" => Flat(x, Times(f.B, Functions.Power(x, -1 + f.B)), da) + Times(PowerTimesLog(f, x), db),
        "Hypot" => Times(Over(x, f), da) + Times(Over(f.B, f), db),
        "Sin" => Times(x.Call("Cos"), da),
        "Cos" => Flat(x, -x.Call("Sin"), da),
        "Tan" => Times(1 + (f * f), da),
        "Asin" => Over(da, (1 - (x * x)).Call("Sqrt")),
        "Acos" => Over(-da, (1 - (x * x)).Call("Sqrt")),
        "Atan" => Unless(() => IsAtPole(x), Over(da, 1 + (x * x))),
        "Atan2" => Angle(x, f.B, da, db),
        "Sinh" => Times(Functions.Cosh(x), da),
        "Cosh" => Flat(x, Functions.Sinh(x), da),
        "Tanh" => Times(4 * Functions.Bell(2 * x), da),
        "Asinh" => Over(da, x.Call("Hypot", x.Of(1))),
        "Acosh" => Over(da, (-1 + x).Call("Sqrt") * (1 + x).Call("Sqrt")),
        "Atanh" => Over(da, 1 - (x * x)),
        "Softplus" => Times(Functions.Sigmoid(x), da),
        "Sigmoid" => Times(Functions.Bell(x), da),
        "Bell" => Times(f * (1 - (2 * Functions.Sigmoid(x))), da),
        "LogCosh" => Flat(x, Functions.Tanh(x), da),
        "Abs" => Functions.Signed(da, x),
        "Max" => (x >= f.B).Choose(da, db),
        "Min" => (x < f.B).Choose(da, db),
        Functions.ToFloat => da,
        _ => f.Of(0),
    };

    /// <summary>xʸ·log x, which is 0 at x = 0. Doses and times of 0 are too common to be left to the careful path.</summary>
    private Term PowerTimesLog(Term f, Term x) =>
        isCareful ? f.Scale(x.Call("Log")) : f * f.IsZero().Choose(f.Of(1), x).Call("Log");

    /// <summary>Dividing by the radius twice avoids its square, which may overflow.</summary>
    private Term Angle(Term y, Term x, Term dy, Term dx)
    {
        var radius = y.Call("Hypot", x);
        return Over(Times(x / radius, dy) - Times(y / radius, dx), radius);
    }

    /// <summary>The chain rule for a function that may be flat at 0. The slope of cos √x there is neither factor's.</summary>
    private Term Flat(Term x, Term slope, Term dx) => Unless(() => slope.IsZero() & IsSteepZero(x), Times(slope, dx));

    private Term Times(Term a, Term b) => isCareful ? a.Scale(b) : a * b;

    private Term Over(Term a, Term b) => isCareful ? a.Scale(1 / b) : sharesDivisions ? a * (1 / b) : a / b;

    private Term Unless(Func<Term> isUnknown, Term derivative) =>
        isCareful && derivative.Number != 0 ? isUnknown().Choose(derivative.Of(double.NaN), derivative) : derivative;

    private Term IsSteepZero(Term x) => x.IsZero() & !rate(x).IsFinite();

    /// <summary>Whether x divides by a moving 0. At 0, 1/(1 + 1/x) has a slope, unlike 1/(1 + eˣ) where eˣ overflows.</summary>
    private Term IsAtPole(Term x)
    {
        if (_poles.TryGetValue(x, out var known))
            return known;

        var isAtPole = x.Node.Operation switch
        {
            Operation.Divide => IsAtPole(x.A) | (x.B.IsZero() & !rate(x.B).IsZero()),
            Operation.Add or Operation.Subtract or Operation.Multiply => IsAtPole(x.A) | IsAtPole(x.B),
            Operation.Negate => IsAtPole(x.A),
            _ => x.Graph.Never,
        };
        _poles[x] = isAtPole;
        return isAtPole;
    }
}
