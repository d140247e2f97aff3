namespace Composable.Generators.Representation;

/// <summary>Statements in order. A leaf can be used after its definition, up to the end of its block.</summary>
internal sealed class Block : List<Statement>
{
    public Block()
    {
    }

    public Block(IEnumerable<Statement> statements)
        : base(statements)
    {
    }

    /// <summary>The number of its statements and of the terms that they use.</summary>
    public int Size()
    {
        var statements = All();
        return statements.Count + Term.UsedBy(statements).Count;
    }

    /// <summary>The statements at every depth, each before those that it holds. It does not follow calls.</summary>
    public List<Statement> All()
    {
        List<Statement> all = [];
        AddAllTo(all);
        return all;
    }

    /// <summary>The cells that its own statements store to. <see cref="CallGraph.Written"/> follows calls too.</summary>
    public HashSet<Cell> Written() => [.. All().Select(static statement => statement.Changed).OfType<Cell>()];

    /// <summary>The statements of a routine that run when it does, which are all but its definitions.</summary>
    public Block WithoutDefinitions() => [.. this.Where(static statement => statement is not Definition)];

    /// <summary>The block with other terms in place of all that it uses, at every depth.</summary>
    public Block Map(Func<Term, Term> map) => [.. this.Select(one => one.Map(map).MapBlocks(block => block.Map(map)))];

    /// <summary>
    /// For each variable of a routine, the innermost block of its home that holds all its uses. A call uses its callee's free
    /// variables. A port has no scope.
    /// </summary>
    public Dictionary<Cell, Block> Scopes()
    {
        var calls = new CallGraph(this);
        Dictionary<Cell, Nest> scopes = [];
        Visit(new Nest(this, null, 0), null);
        return scopes.ToDictionary(static pair => pair.Key, static pair => pair.Value.Block);

        void Visit(Nest nest, Subroutine? home)
        {
            foreach (var statement in nest.Block)
            {
                foreach (var cell in calls.Variables(statement))
                {
                    if (cell.Home == home && !cell.IsPort)
                        scopes[cell] = scopes.TryGetValue(cell, out var known) ? Common(known, nest) : nest;
                }

                foreach (var block in statement.Blocks)
                    Visit(new Nest(block, nest, nest.Depth + 1), (statement as Definition)?.Subroutine ?? home);
            }
        }
    }

    private static Nest Common(Nest a, Nest b)
    {
        while (a != b)
            (a, b) = a.Depth > b.Depth ? (a.Outer!, b) : (a, b.Outer!);

        return a;
    }

    private void AddAllTo(List<Statement> all)
    {
        foreach (var statement in this)
        {
            all.Add(statement);
            foreach (var block in statement.Blocks)
                block.AddAllTo(all);
        }
    }

    /// <summary>A block, with those around it.</summary>
    private sealed class Nest(Block block, Nest? outer, int depth)
    {
        public Block Block => block;

        public Nest? Outer => outer;

        public int Depth => depth;
    }
}
