namespace Composable.Generators.Derivatives;

/// <summary>Finds where the plain derivatives of a formula may be wrong: at a tie, and where they are not finite.</summary>
internal sealed class Doubts
{
    private readonly Differentiator _rate;
    private readonly Term _isTied;
    private readonly bool _canBeSingular;

    public Doubts(Term value, Term[] variables)
    {
        // The rates are only looked at to see which terms are constant or linear. They are never written out.
        _rate = new Differentiator(variables.Select(static x => (x, x.Graph.Input("rate" + x.Node.Text))));
        var parts = value.Parts();
        var choices = parts.Where(IsChoice).ToList();
        _isTied = choices is [var only] && SplitsInTwo(only)
            ? value.Graph.Never
            : choices.Select(IsTied).Distinct().Aggregate(value.Graph.Never, static (any, next) => any | next);
        _canBeSingular = parts.Any(CanBeSingular);
    }

    /// <summary>Whether the plain derivatives can be wrong anywhere.</summary>
    public bool Exist => _canBeSingular || _isTied != _isTied.Graph.Never;

    /// <summary>The condition under which these plain derivatives must be found again, with a <see cref="NearbyPiece"/>.</summary>
    public Term About(params Term[] derivatives) =>
        _canBeSingular ? _isTied | !derivatives.Aggregate(static (sum, next) => sum + next).IsFinite() : _isTied;

    /// <summary>The two sides of a comparison, Max or Min, or else an operand and 0.</summary>
    private static (Term Left, Term Right) Sides(Term choice) => (choice.A, choice.Node.B < 0 ? choice.Of(0) : choice.B);

    private static bool IsKink(Term term) => term.Node.Text is "Abs" or "Max" or "Min" or Functions.SignBit;

    private static bool CanBeSingular(Term term) => term.Node.Operation switch
    {
        Operation.Divide => term.B.Number is null,
        Operation.Call => !IsKink(term) && !Functions.IsRounding(term.Node.Text) && term.Node.Text is not ("Sin" or "Cos"),
        Operation.Named => term.Node.Text is "XLogY" or "Sinh" or "Cosh",
        _ => false,
    };

    private static Term IsTied(Term choice) => choice.Node.Text switch
    {
        "Round" => (choice.A - choice).Abs().IsEqualTo(choice.Of(0.5)),
        var name when Functions.IsRounding(name) => choice.A.IsEqualTo(choice),
        _ => Sides(choice).Left.IsEqualTo(Sides(choice).Right),
    };

    private bool IsChoice(Term term) =>
        (term.Node.Operation is Operation.Less or Operation.LessOrEqual or Operation.Equal
            || IsKink(term) || Functions.IsRounding(term.Node.Text))
        && GapRate(term).Number != 0;

    /// <summary>A lone choice with a linear boundary needs no care: whichever piece it takes holds on one side.</summary>
    private bool SplitsInTwo(Term choice) =>
        choice.Node.Operation != Operation.Equal && !Functions.IsRounding(choice.Node.Text) && _rate.Of(GapRate(choice)).Number == 0;

    private Term GapRate(Term choice) => _rate.Of(Sides(choice).Left) - _rate.Of(Sides(choice).Right);
}
