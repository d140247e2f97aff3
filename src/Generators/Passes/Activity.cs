using Composable.Generators.Primitives;
using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Finds the reals that depend on the variables, and of those the ones whose derivatives a result needs.</summary>
internal sealed class Activity
{
    private readonly List<Statement> _statements;
    private readonly Flow _varied;
    private readonly Reach _varies;
    private readonly Slice? _useful;
    private Reach? _steep;

    /// <param name="body">The statements. What they load from the point varies.</param>
    /// <param name="inputs">The inputs that vary.</param>
    /// <param name="results">The terms to be differentiated, beside all that is added to the sums. Null stands for every term.</param>
    public Activity(Block body, IEnumerable<Term> inputs, IEnumerable<Term>? results = null)
    {
        _statements = body.All();
        var loaded = _statements.OfType<Load>().Where(static load => load.Cell.Storage == Storage.Point).Select(static load => load.Leaf);
        _varied = Spread(inputs.Concat(loaded));
        _varies = new Reach(term => _varied.Has(term), RealOperands);
        var added = _statements.OfType<Store>().Where(static store => store.Cell.Storage == Storage.Sums).Select(static store => store.Value);
        _useful = results is null ? null : new Slice(_statements, results.Concat(added));
    }

    /// <summary>The operands through which a change reaches a term.</summary>
    public static IEnumerable<Term> RealOperands(Term term) =>
        term.Kind == Kind.Real && !term.IsCallOf(Primitives.Table.Frozen) ? term.Operands.Where(static operand => operand.Kind == Kind.Real) : [];

    public bool Varies(Term term) => _varies.Has(term);

    public bool IsActive(Term term) => Varies(term) && _useful?.Has(term) != false;

    public bool IsActive(Cell cell) => (cell.Storage == Storage.Point || _varied.Has(cell))
        && (cell.Storage == Storage.Sums || _useful?.Cells.Contains(cell) != false);

    /// <summary>Whether a term's slope may be infinite where the term is finite, as that of a root is at 0.</summary>
    public bool MayBeSteep(Term term)
    {
        if (_steep is null)
        {
            // Nothing is known of a leaf that is made later.
            var known = _statements.SelectMany(static statement => statement.Defines).ToSet();
            var steep = Spread(Term.UsedBy(_statements).Where(HasPole));
            _steep = new Reach(part => part.IsLeaf ? steep.Has(part) || !known.Contains(part) : HasPole(part), RealOperands);
        }

        return _steep.Has(term);
    }

    private bool HasPole(Term term) =>
        term.Node.Operation == Operation.Divide ? Varies(term.B) : term.Function?.Singularity == Singularity.Pole && Varies(term);

    /// <summary>Marks the reals and the cells that some terms reach.</summary>
    private Flow Spread(IEnumerable<Term> sources)
    {
        var flow = new Flow();
        foreach (var source in sources)
            flow.Mark(source);

        flow.LinkTerms(_statements, RealOperands);
        flow.LinkMemory(_statements);
        return flow;
    }
}
