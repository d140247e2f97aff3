namespace Composable.Generators.Representation;

/// <summary>Tells which terms are functions of certain leaves or inputs.</summary>
internal sealed class Reach(Func<Term, bool> isSource)
{
    private readonly Dictionary<Term, bool> _known = [];

    /// <summary>What may differ from one iteration to the next.</summary>
    public static Reach Within(Loop loop) => new(loop.Body.All().SelectMany(static one => one.Defines).Append(loop.Counter).ToSet().Contains);

    public bool Has(Term term)
    {
        if (!_known.TryGetValue(term, out bool has))
        {
            has = isSource(term) || term.Operands.Any(Has);
            _known[term] = has;
        }

        return has;
    }
}

internal static class Sets
{
    public static HashSet<T> ToSet<T>(this IEnumerable<T> items) => [.. items];
}
