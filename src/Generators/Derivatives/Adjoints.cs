using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Derivatives;

/// <summary>The derivative of the result by a term, which counts only where a guard holds.</summary>
/// <remarks>Keeping the guard apart stops a NaN in an arm that is not selected from being multiplied by 0.</remarks>
internal readonly record struct Adjoint(Term Guard, Term Value)
{
    public Term Masked => Guard.Choose(Value, Value.Of(0));

    public static Adjoint operator +(Adjoint a, Adjoint b) =>
        a.Guard == b.Guard ? new(a.Guard, a.Value + b.Value) : new(a.Guard | b.Guard, a.Masked + b.Masked);
}

/// <summary>The adjoints that one block has found, and has not yet passed on to the terms' operands.</summary>
/// <param name="activity">What gets an adjoint.</param>
/// <param name="rule">The derivative of each operation.</param>
/// <param name="age">The position of the statement that defines a term's newest leaf.</param>
internal sealed class Adjoints(Activity activity, ChainRule rule, Func<Term, int> age)
{
    /// <summary>In this order a term comes before all its operands, and so is complete when its turn comes.</summary>
    private readonly SortedDictionary<Term, Adjoint> _open =
        new(Comparer<Term>.Create((a, b) => (age(b), b.Place).CompareTo((age(a), a.Place))));

    private readonly Dictionary<Term, Adjoint> _leaves = [];

    /// <summary>What is left for the enclosing block, after this one's own terms have been passed on.</summary>
    public IEnumerable<(Term Term, Adjoint Adjoint)> Remaining =>
        _open.Concat(_leaves.OrderBy(static pair => pair.Key.Place)).Select(static pair => (pair.Key, pair.Value));

    public void Add(Term term, Term value) => Add(term, new Adjoint(term.Graph.Always, value));

    public void Add(Term term, Adjoint adjoint)
    {
        if (!activity.IsActive(term) || adjoint.Value.Number == 0)
            return;

        IDictionary<Term, Adjoint> table = term.IsLeaf ? _leaves : _open;
        table[term] = table.TryGetValue(term, out var known) ? known + adjoint : adjoint;
    }

    /// <summary>The whole adjoint of a leaf, once every later statement has been seen.</summary>
    public Term? Take(Term leaf)
    {
        PassOn(age(leaf));
        return _leaves.TryGetValue(leaf, out var adjoint) && _leaves.Remove(leaf) ? adjoint.Masked : null;
    }

    /// <summary>Passes on the adjoint of each term that needs a leaf of this position or a later one.</summary>
    public void PassOn(int position)
    {
        while (_open.Count > 0 && _open.First() is var next && age(next.Key) >= position)
        {
            _open.Remove(next.Key);
            PassOn(next.Key, next.Value);
        }
    }

    private void PassOn(Term term, Adjoint adjoint)
    {
        adjoint.Value.Called(term.Name is { } name && adjoint.Value.Operands.Length > 0 ? name + Reversal.Suffix : null);
        if (term.Node.Operation == Operation.Select)
        {
            Add(term.B, adjoint with { Guard = adjoint.Guard & term.A });
            Add(term.C, adjoint with { Guard = adjoint.Guard & !term.A });
            return;
        }

        var operands = term.Operands;
        for (int index = 0; index < operands.Length; index++)
        {
            if (activity.IsActive(operands[index]))
                Add(operands[index], adjoint with { Value = rule.Of(term, position => position == index ? adjoint.Value : term.Of(0)) });
        }
    }
}
