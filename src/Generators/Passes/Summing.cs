using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>
/// Recognises the variables that a loop only adds to. Their earlier values are not needed in reverse, and their terms can be
/// added in any order.
/// </summary>
internal static class Summing
{
    public static Block Apply(Block routine) => Apply(routine, new CallGraph(routine));

    private static Block Apply(Block block, CallGraph calls) =>
        [.. block.Select(one => one.MapBlocks(inner => Apply(inner, calls))).Select(one => one is Loop loop ? Apply(loop, calls) : one)];

    private static Loop Apply(Loop loop, CallGraph calls)
    {
        var stores = loop.Body.OfType<Store>().ToLookup(static store => store.Cell);
        var loads = loop.Body.OfType<Load>()
            .Where(load => load.Cell is { IsVariable: true, IsPort: false, KeepsOrder: false, Holds: Kind.Real } && stores.Contains(load.Cell))
            .ToList();
        if (loads.Count == 0)
            return loop;

        var statements = loop.Body.All();
        var accesses = statements.SelectMany(calls.Variables).ToLookup(static cell => cell);
        var users = new Lazy<Users>(() => new Users(statements));
        Block sums = [];
        foreach (var load in loads)
        {
            // With one load and no other access, only the last store counts.
            var own = stores[load.Cell].ToList();
            bool isAlone = accesses[load.Cell].Count() == own.Count + 1 && !own.Exists(static store => store.Adds);
            if (isAlone && users.Value.OnlySums(load) is { } earlier && Increase(own[^1].Value, earlier) is { } increase)
                sums.Add(own[^1] with { Value = increase, Adds = true });
        }

        var summed = sums.Select(static sum => sum.Touched).ToSet();
        return loop with { Body = [.. loop.Body.Where(statement => !summed.Contains(statement.Touched)), .. sums] };
    }

    /// <summary>The value less the variable's earlier one, if that is one of its summands.</summary>
    private static Term? Increase(Term value, HashSet<Term> earlier)
    {
        // Both arms of each conditional sum lead to the sum before it, so without these the work would double each time.
        Dictionary<Term, Term?> known = [];
        return Of(value);

        Term? Of(Term sum)
        {
            if (!known.ContainsKey(sum))
                known[sum] = Find(sum);

            return known[sum];
        }

        Term? Find(Term sum) => sum.Node.Operation switch
        {
            _ when !earlier.Contains(sum) => null,
            Operation.Leaf => sum.Of(0),
            Operation.Add when !earlier.Contains(sum.B) => Of(sum.A) + sum.B,
            Operation.Add when !earlier.Contains(sum.A) => sum.A + Of(sum.B),
            Operation.Subtract when !earlier.Contains(sum.B) => Of(sum.A) - sum.B,
            Operation.Select when !earlier.Contains(sum.A) && Of(sum.B) is { } a && Of(sum.C) is { } b => sum.A.Choose(a, b),
            _ => null,
        };
    }

    /// <summary>What uses each term of a loop's body.</summary>
    private sealed class Users(List<Statement> statements)
    {
        private readonly ILookup<Term, Term> _terms = Term.UsedBy(statements)
            .SelectMany(static term => term.Operands, static (term, operand) => (term, operand))
            .ToLookup(static use => use.operand, static use => use.term);

        private readonly ILookup<Term, Statement> _statements = statements
            .SelectMany(static statement => statement.Uses, static (statement, term) => (statement, term))
            .ToLookup(static use => use.term, static use => use.statement);

        /// <summary>The terms that a load goes into, or null unless all are sums and selections that end in the same variable.</summary>
        public HashSet<Term>? OnlySums(Load load)
        {
            HashSet<Term> seen = [load.Leaf];
            for (Stack<Term> open = new(seen); open.Count > 0;)
            {
                var term = open.Pop();
                if (term.Node.Operation is not (Operation.Leaf or Operation.Add or Operation.Subtract or Operation.Select)
                    || _statements[term].Any(statement => (statement as Store)?.Cell != load.Cell))
                {
                    return null;
                }

                foreach (var user in _terms[term].Where(seen.Add))
                    open.Push(user);
            }

            return seen;
        }
    }
}
