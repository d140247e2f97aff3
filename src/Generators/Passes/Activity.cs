using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Finds the reals that depend on the variables, and of those the ones whose derivatives a result needs.</summary>
internal sealed class Activity
{
    private readonly HashSet<Term> _sources;
    private readonly HashSet<Cell> _variedCells = [];
    private readonly Dictionary<Term, bool> _varied = [];
    private readonly HashSet<Term> _useful = [];
    private readonly HashSet<Cell> _usefulCells = [];
    private readonly bool _needsAll;

    /// <param name="body">The statements. What they load from the point varies.</param>
    /// <param name="inputs">The inputs that vary.</param>
    /// <param name="results">The terms to be differentiated, beside all that is added to the sums. Null stands for every term.</param>
    public Activity(Block body, IEnumerable<Term> inputs, IEnumerable<Term>? results = null)
    {
        _sources = [.. inputs];
        _needsAll = results is null;
        var statements = body.All().ToList();
        while (Spread(statements))
            _varied.Clear();

        if (results is not null)
            FindUseful(statements, results);
    }

    /// <summary>The operands through which a change reaches a term.</summary>
    public static IEnumerable<Term> RealOperands(Term term) =>
        term.Kind == Kind.Real ? term.Operands.Where(static operand => operand.Kind == Kind.Real) : [];

    public bool Varies(Term term)
    {
        if (!_varied.TryGetValue(term, out bool varies))
        {
            varies = _sources.Contains(term) || RealOperands(term).Any(Varies);
            _varied[term] = varies;
        }

        return varies;
    }

    public bool IsActive(Term term) => Varies(term) && (_needsAll || _useful.Contains(term));

    public bool IsActive(Cell cell) => Varies(cell) && (_needsAll || _usefulCells.Contains(cell.Group));

    private bool Varies(Cell cell) => cell.Storage == Storage.Point || _variedCells.Contains(cell.Group);

    private bool Spread(List<Statement> statements)
    {
        bool hasGrown = false;
        foreach (var statement in statements)
        {
            hasGrown |= statement switch
            {
                Load load => Varies(load.Cell) && _sources.Add(load.Leaf),
                Store store => Varies(store.Value) && _variedCells.Add(store.Cell.Group),
                _ => false,
            };
        }

        return hasGrown;
    }

    private void FindUseful(List<Statement> statements, IEnumerable<Term> results)
    {
        var cells = statements.OfType<Load>().ToDictionary(static load => load.Leaf, static load => load.Cell.Group);
        var stored = statements.OfType<Store>().ToLookup(static store => store.Cell.Group, static store => store.Value);
        var sums = stored.Where(static values => values.Key.Storage == Storage.Sums).ToList();
        _usefulCells.UnionWith(sums.Select(static values => values.Key));
        Stack<Term> open = new(results.Concat(sums.SelectMany(static values => values)));
        while (open.Count > 0)
        {
            var term = open.Pop();
            if (!_useful.Add(term))
                continue;

            bool opensCell = cells.TryGetValue(term, out var cell) && _usefulCells.Add(cell);
            foreach (var next in opensCell ? stored[cell] : RealOperands(term))
                open.Push(next);
        }
    }
}
