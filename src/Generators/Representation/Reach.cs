namespace Composable.Generators.Representation;

/// <summary>Tells which terms are functions of certain leaves or inputs.</summary>
/// <param name="isSource">Whether a term is one of them.</param>
/// <param name="operands">The operands of a term that count, if not all do.</param>
internal sealed class Reach(Func<Term, bool> isSource, Func<Term, IEnumerable<Term>>? operands = null)
{
    private readonly Dictionary<Term, bool> _known = [];

    /// <summary>What may differ from one iteration to the next.</summary>
    public static Reach Within(Loop loop) => new(loop.Body.All().SelectMany(static one => one.Defines).Append(loop.Counter).ToSet().Contains);

    public bool Has(Term term)
    {
        if (!_known.TryGetValue(term, out bool has))
        {
            has = isSource(term) || (operands?.Invoke(term) ?? term.Operands).Any(Has);
            _known[term] = has;
        }

        return has;
    }
}

internal static class Sets
{
    public static HashSet<T> ToSet<T>(this IEnumerable<T> items) => [.. items];
}
