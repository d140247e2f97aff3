using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>The reals from which some others are computed, through terms and through memory.</summary>
internal sealed class Slice
{
    private readonly HashSet<Term> _terms = [];

    /// <param name="statements">A routine's statements at every depth.</param>
    /// <param name="results">The terms to start from.</param>
    /// <param name="isEnd">Whether to look no further behind a term, nor behind a cell that holds it.</param>
    public Slice(List<Statement> statements, IEnumerable<Term> results, Func<Term, bool>? isEnd = null)
    {
        var cells = statements.OfType<Load>().ToDictionary(static load => load.Leaf, static load => load.Cell);
        var stored = statements.OfType<Store>().ToLookup(static store => store.Cell, static store => store.Value);
        var mixed = statements.OfType<MatrixStep>().ToLookup(static step => step.Changed);
        Stack<Term> open = new(results.Where(static term => term.Kind == Kind.Real));
        while (open.Count > 0)
        {
            var term = open.Pop();
            if (!_terms.Add(term) || isEnd?.Invoke(term) == true)
                continue;

            bool opensCell = cells.TryGetValue(term, out var cell) && (isEnd is null || !stored[cell].Any(isEnd)) && Cells.Add(cell);
            foreach (var next in opensCell ? Contents(cell!) : Activity.RealOperands(term))
                open.Push(next);
        }

        // What is stored in a cell, and in those from which matrix steps compute it.
        List<Term> Contents(Cell held) =>
            [.. stored[held], .. mixed[held].SelectMany(static step => step.Cells).Where(Cells.Add).SelectMany(Contents)];
    }

    /// <summary>The cells that they are loaded from.</summary>
    public HashSet<Cell> Cells { get; } = [];

    public bool Has(Term term) => _terms.Contains(term);
}
