using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>
/// Trades the last places of values for speed, by shortcuts, vector functions and sums in any order. A value that decides
/// something keeps the bits that C# gives it, and so does all that it is computed from: there an error in the last place could
/// become a wrong index or the other branch.
/// </summary>
internal sealed class Approximating
{
    private readonly Dictionary<Term, Term> _replaced = [];
    private readonly Slice _exact;

    private Approximating(Slice exact) => _exact = exact;

    /// <param name="routine">What the user wrote.</param>
    /// <param name="variables">The inputs that vary, beside the point.</param>
    public static Routine Apply(Routine routine, Term[] variables)
    {
        var statements = routine.Whole.All();
        var activity = new Activity(routine.Body, variables);
        var tested = Term.UsedBy(statements).Where(term => Decides(term, activity));
        var handed = statements.OfType<Plain>().Where(static plain => plain.Effect != Effect.Reports).SelectMany(static plain => plain.Inputs);
        var exact = new Slice(statements, tested.SelectMany(static term => term.Operands).Concat(handed));
        foreach (var cell in exact.Cells)
            cell.KeepsOrder = true;

        return routine.Through(body => Simplifier.Optimize(body.Map(new Approximating(exact).Replace), routine.Graph));
    }

    /// <summary>Data often lies exactly on a threshold. What moves with the variables does so only by chance, as at a tie.</summary>
    private static bool Decides(Term term, Activity activity) => term.Node.Operation switch
    {
        Operation.Equal => term.A != term.B,
        Operation.Less or Operation.LessOrEqual => !term.Operands.Any(activity.Varies),
        _ => term.Function?.Kink?.IsRounding == true || (term.IsCallOf(Primitives.Table.SignBit) && !activity.Varies(term)),
    };

    private Term Replace(Term term)
    {
        if (!_replaced.TryGetValue(term, out var result))
        {
            result = Folding.Rebuild(term, Replace);
            if (term.Function is { } function && result.Function == function)
                result = _exact.Has(term) ? Term.Call(function.Exact, result.Operands) : function.Shortcut?.Invoke(result) ?? result;

            _replaced[term] = result.Called(term.Name);
        }

        return result;
    }
}
