namespace Composable.Generators.Derivatives;

/// <summary>
/// Differentiates along one direction, forwards. Each branch of a conditional then has a derivative of its own, so a NaN
/// in the one that is not taken does no harm.
/// </summary>
/// <param name="seeds">The rate of change of each input that has one.</param>
/// <param name="isCareful">Whether to spend operations on 0·∞: it becomes 0, but NaN where 0 is likely to be wrong.</param>
internal sealed class Differentiator(IEnumerable<(Term Input, Term Rate)> seeds, bool isCareful = false)
{
    private readonly Dictionary<Term, Term> _known = seeds.ToDictionary(static seed => seed.Input, static seed => seed.Rate);
    private readonly Dictionary<Term, Term> _poles = [];

    public static Differentiator By(Term input, bool isCareful = false) => new([(input, input.Of(1))], isCareful);

    public Term Of(Term f)
    {
        if (_known.TryGetValue(f, out var derivative))
            return derivative;

        return _known[f] = f.Node.Operation switch
        {
            Operation.Add => Of(f.A) + Of(f.B),
            Operation.Subtract => Of(f.A) - Of(f.B),
            Operation.Multiply => Product(f.A, f.B),
            Operation.MultiplyAdd => Product(f.A, f.B) + Of(f.C),
            Operation.Scale => Of(f.A).Scale(f.B) + f.A.Scale(Of(f.B)),
            Operation.Divide => Unless(() => IsAtPole(f.B), Over(Of(f.A) - Times(f, Of(f.B)), f.B)),
            Operation.Negate => -Of(f.A),
            Operation.Call or Operation.Named => Chain(f, f.A, Of(f.A), f.Node.B < 0 ? f.Of(0) : Of(f.B)),
            Operation.Select => f.A.Choose(Of(f.B), Of(f.C)),
            _ => f.Of(0),
        };
    }

    /// <summary>x·√x has the slope 0 at 0. The factors of √x·√(2x) are both steep, and their slopes do not tell.</summary>
    private Term Product(Term a, Term b) =>
        Unless(() => IsSteepZero(a) & IsSteepZero(b), Times(Of(a), b) + Times(a, Of(b)));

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
        "Pow" => Flat(x, Times(f.B, Functions.Power(x, -1 + f.B)), da) + Times(Times(f, x.Call("Log")), db),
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

    /// <summary>Dividing by the radius twice avoids its square, which may overflow.</summary>
    private Term Angle(Term y, Term x, Term dy, Term dx)
    {
        var radius = y.Call("Hypot", x);
        return Over(Times(x / radius, dy) - Times(y / radius, dx), radius);
    }

    /// <summary>The chain rule for a function that may be flat at 0. The slope of cos √x there is neither factor's.</summary>
    private Term Flat(Term x, Term slope, Term dx) => Unless(() => slope.IsZero() & IsSteepZero(x), Times(slope, dx));

    private Term Times(Term a, Term b) => isCareful ? a.Scale(b) : a * b;

    private Term Over(Term a, Term b) => isCareful ? a.Scale(1 / b) : a / b;

    private Term Unless(Func<Term> isUnknown, Term derivative) =>
        isCareful && derivative.Number != 0 ? isUnknown().Choose(derivative.Of(double.NaN), derivative) : derivative;

    private Term IsSteepZero(Term x) => x.IsZero() & !Of(x).IsFinite();

    /// <summary>Whether x divides by a moving 0. At 0, 1/(1 + 1/x) has a slope, unlike 1/(1 + eˣ) where eˣ overflows.</summary>
    private Term IsAtPole(Term x)
    {
        if (_poles.TryGetValue(x, out var known))
            return known;

        return _poles[x] = x.Node.Operation switch
        {
            Operation.Divide => IsAtPole(x.A) | (x.B.IsZero() & !Of(x.B).IsZero()),
            Operation.Add or Operation.Subtract or Operation.Multiply => IsAtPole(x.A) | IsAtPole(x.B),
            Operation.Negate => IsAtPole(x.A),
            _ => x.Graph.Never,
        };
    }
}
