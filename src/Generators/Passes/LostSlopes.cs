using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>
/// Finds the loops that search for a number by comparisons alone, as a bisection does. The number follows the variables smoothly,
/// but no arithmetic leads from them to it, so its generated slope is wrong.
/// </summary>
internal sealed class LostSlopes
{
    private readonly Routine _routine;
    private readonly List<Statement> _statements;
    private readonly Activity _activity;
    private readonly CallGraph _calls;
    private readonly Dictionary<Cell, Block> _scopes;
    private readonly HashSet<Term> _arguments, _returned;
    private readonly List<(Loop, Cell)> _found = [];
    private Slice? _unmended;

    private LostSlopes(Routine routine, Term[] variables)
    {
        _routine = routine;
        _statements = routine.Body.All();
        _activity = new Activity(routine.Body, variables, [routine.Result]);
        _calls = new CallGraph(routine.Body);
        _scopes = routine.Body.Scopes();
        _arguments = [.. _statements.OfType<Store>().Where(static store => store.Cell.IsPort).Select(static store => store.Value)];
        _returned = [.. _statements.OfType<Load>().Where(static load => load.Cell.IsPort).Select(static load => load.Leaf)];
    }

    /// <summary>What the result is computed from, other than by way of a Newton step.</summary>
    private Slice Unmended => _unmended ??= new Slice(_statements, [_routine.Result], IsNewtonStep);

    /// <summary>Each such loop whose number reaches the result, with a variable that holds the number.</summary>
    public static List<(Loop Loop, Cell Number)> Find(Routine routine, Term[] variables)
    {
        var slopes = new LostSlopes(routine, variables);
        slopes.Visit(routine.Body);
        return slopes._found;
    }

    private void Visit(Block block)
    {
        foreach (var statement in block)
        {
            int known = _found.Count;
            foreach (var inner in statement.Blocks)
                Visit(inner);

            // A loop around a search is not one itself.
            if (statement is Loop loop && _found.Count == known
                && new Steering(loop, _calls, _scopes, _activity).Searched().FirstOrDefault(cell => Unmended.Cells.Contains(cell)) is { } number)
            {
                _found.Add((loop, number));
            }
        }
    }

    /// <summary>At a root, r − f(r)/f′(r) has the right slope, whatever that of r is.</summary>
    private bool IsNewtonStep(Term term) => term.Node.Operation switch
    {
        Operation.Subtract => Corrects(term.B, term.A),
        Operation.Add => Corrects(term.B, term.A) || Corrects(term.A, term.B),
        _ => false,
    };

    private bool Corrects(Term step, Term root) => step.Node.Operation == Operation.Divide && !root.IsConstant && _activity.Varies(step.A)
        && step.A.Parts().Exists(part => part == root || (_returned.Contains(part) && _arguments.Contains(root)));
}
