using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Finds the reals that depend on the variables, and of those the ones whose derivatives a result needs.</summary>
internal sealed class Activity
{
    private readonly HashSet<Term> _sources;
    private readonly HashSet<Cell> _variedCells = [];
    private readonly Dictionary<Term, bool> _varied = [];
    private readonly Slice? _useful;

    /// <param name="body">The statements. What they load from the point varies.</param>
    /// <param name="inputs">The inputs that vary.</param>
    /// <param name="results">The terms to be differentiated, beside all that is added to the sums. Null stands for every term.</param>
    public Activity(Block body, IEnumerable<Term> inputs, IEnumerable<Term>? results = null)
    {
        _sources = [.. inputs];
        var statements = body.All();
        while (Spread(statements))
            _varied.Clear();

        var added = statements.OfType<Store>().Where(static store => store.Cell.Storage == Storage.Sums).Select(static store => store.Value);
        _useful = results is null ? null : new Slice(statements, results.Concat(added));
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

    public bool IsActive(Term term) => Varies(term) && _useful?.Has(term) != false;

    public bool IsActive(Cell cell) => Varies(cell) && (cell.Storage == Storage.Sums || _useful?.Cells.Contains(cell.Group) != false);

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
}
