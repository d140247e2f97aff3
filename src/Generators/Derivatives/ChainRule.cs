using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>
/// The derivative of each operation. It is linear in the operands' derivatives, so the same rules serve forwards and in reverse.
/// </summary>
/// <param name="activity">What varies, and what may be steep.</param>
/// <param name="rate">A term's derivative along some direction, which shows where it is infinitely steep.</param>
/// <param name="isCareful">Whether to spend operations on 0·∞: it becomes 0, but NaN where 0 is likely to be wrong.</param>
/// <param name="sharesDivisions">Whether to multiply by a reciprocal, which several operands' derivatives can share.</param>
internal sealed class ChainRule(Activity activity, Func<Term, Term> rate, bool isCareful, bool sharesDivisions = false)
{
    private readonly Dictionary<Term, Term> _poles = [];

    public bool IsCareful => isCareful;

    /// <summary>The change of a term, from the change of each real operand by its position.</summary>
    public Term Of(Term f, Func<int, Term> d) => f.Node.Operation switch
    {
        _ when f.Kind != Kind.Real => f.Of(0),
        Operation.Constant or Operation.Input or Operation.Undefined or Operation.ToReal => f.Of(0),
        Operation.Add => d(0) + d(1),
        Operation.Subtract => d(0) - d(1),
        Operation.Multiply => Product(f, d(0), d(1)),
        Operation.MultiplyAdd => Product(f, d(0), d(1)) + d(2),
        Operation.Scale => d(0).Scale(f.B) + f.A.Scale(d(1)),
        Operation.Divide => AwayFromPole(f.B, Over(d(0) - Times(f, d(1)), f.B)),
        Operation.Negate => -d(0),
        Operation.Call or Operation.Named => f.Function!.Slope(this, f, d(0), f.Node.B < 0 ? f.Of(0) : d(1)),
        Operation.Select => f.A.Choose(d(1), d(2)),
        var operation => throw new InvalidOperationException($"{operation} has no derivative."),
    };

    /// <summary>A product of a slope and a change.</summary>
    public Term Times(Term a, Term b) => isCareful ? a.Scale(b) : a * b;

    /// <summary>A change divided by what may be 0.</summary>
    public Term Over(Term a, Term b) => isCareful ? a.Scale(1 / b) : sharesDivisions ? a * (1 / b) : a / b;

    /// <summary>The chain rule for a function that may be flat at 0. The slope of cos √x there is neither factor's.</summary>
    public Term Flat(Term x, Term slope, Term dx) => Unless(() => slope.IsZero() & IsSteepZero(x), Times(slope, dx));

    /// <summary>The derivative of a function that levels off as x grows, which the rules cannot find where x divides by 0.</summary>
    public Term AwayFromPole(Term x, Term derivative) => Unless(() => IsAtPole(x), derivative);

    /// <summary>x·√x has the slope 0 at 0. The factors of √x·√(2x) are both steep, and their slopes do not tell.</summary>
    private Term Product(Term f, Term da, Term db) => Unless(() => IsSteepZero(f.A) & IsSteepZero(f.B), Times(da, f.B) + Times(f.A, db));

    private Term Unless(Func<Term> isUnknown, Term derivative) =>
        isCareful && derivative.Number != 0 ? isUnknown().Choose(derivative.Of(double.NaN), derivative) : derivative;

    private Term IsSteepZero(Term x) => activity.MayBeSteep(x) ? x.IsZero() & !rate(x).IsFinite() : x.Graph.Never;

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
