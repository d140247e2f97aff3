using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>
/// Computes once, into scratch, a costly term that an inner loop would compute again in each iteration of the loop around it, such as
/// <c>Exp(x[k])</c> for each pair of points.
/// </summary>
internal sealed class Tabulating
{
    private readonly Loop _outer, _inner;

    /// <summary>The inner loop's loads that do not depend on the outer one, by their leaves.</summary>
    private readonly Dictionary<Term, Load> _steady = [];
    private readonly Reach _changing, _counted;

    private Tabulating(Loop outer, Loop inner, HashSet<Cell> written)
    {
        (_outer, _inner) = (outer, inner);
        var changing = outer.Body.All().SelectMany(static statement => statement.Defines).Append(outer.Counter).ToSet();
        changing.Remove(inner.Counter);
        foreach (var load in inner.Body.OfType<Load>().Where(static load => load is { Guard: null, Index: not null }))
        {
            // Scratch is read only where a check in the loop allows it, and a table is made before any of those.
            bool isSafe = load.IsStable
                || (load.Cell.Storage == Storage.Scratch && !written.Contains(load.Cell) && !inner.Body.OfType<Check>().Any());
            if (isSafe && !Term.PartsOf(load.Uses).Exists(changing.Contains) && changing.Remove(load.Leaf))
                _steady[load.Leaf] = load;
        }

        _changing = new Reach(changing.Contains);
        _counted = new Reach(term => term == inner.Counter || _steady.ContainsKey(term));
    }

    private Graph Graph => _outer.Counter.Graph;

    public static Block Apply(Block routine) => Apply(routine, new CallGraph(routine));

    private static Block Apply(Block block, CallGraph calls)
    {
        Block output = [];
        foreach (var original in block)
        {
            var statement = original.MapBlocks(nested => Apply(nested, calls));
            if (statement is Loop { IsCounted: true } outer && outer.Body.OfType<Loop>().Any())
            {
                var written = calls.Written(outer.Body);
                statement = outer with
                {
                    Body = [.. outer.Body.Select(one =>
                        one is Loop { IsCounted: true } inner ? new Tabulating(outer, inner, written).Rewrite(output) : one)],
                };
            }

            output.Add(statement);
        }

        return output;
    }

    /// <summary>Adds the statements that fill the tables, and returns the inner loop that reads them.</summary>
    private Loop Rewrite(Block before)
    {
        var count = _inner.Count!.Value;
        HashSet<Term> seen = [];
        var terms = _inner.Body.SelectMany(static statement => statement.Uses).SelectMany(use => Largest(use, seen)).ToList();
        if (terms.Count == 0 || _changing.Has(count))
            return _inner;

        // The loads may throw, so they run only if the outer loop does.
        var length = (_outer.Count!.Value > count.Of(0)).Choose(count.AtLeastZero(), count.Of(0));
        var allocation = new Allocate(Graph.Leaf(Kind.Integer, "table"), Storage.Scratch, length * count.Of(terms.Count));
        var table = new Cell(Storage.Scratch, Kind.Real, "scratch");
        Term Place(int column, Term index) => allocation.Start + (column * length) + index;

        var again = new Renaming();
        var counter = again.Fresh(_inner.Counter);
        var needed = Term.PartsOf([.. terms, .. _steady.Values.SelectMany(static load => load.Uses)]).ToSet();
        Block filling = again.Apply(
            [.. _inner.Body.Where(statement => statement is Load load && _steady.ContainsKey(load.Leaf) && needed.Contains(load.Leaf))]);
        filling.AddRange(terms.Select((term, column) => new Store(table, again.Of(term), Place(column, counter))));
        before.AddRange([allocation, new Loop(counter, length, null, filling)]);

        // Each table is new scratch, which nothing writes again.
        var reading = new Renaming();
        Block loads = [.. terms.Select((term, column) => new Load(reading.Fresh(term), table, Place(column, _inner.Counter)) { IsFinal = true })];
        return _inner with { Body = [.. loads, .. _inner.Body.Map(reading.Of)] };
    }

    /// <summary>The largest costly parts of a term that change with the inner loop alone.</summary>
    private IEnumerable<Term> Largest(Term term, HashSet<Term> seen) =>
        !seen.Add(term) || !_counted.Has(term) ? []
        : term.IsCostly && !_changing.Has(term) ? [term]
        : [.. term.Operands.SelectMany(operand => Largest(operand, seen))];
}
