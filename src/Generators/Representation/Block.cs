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

    /// <summary>The statements at every depth, each before those that it holds.</summary>
    public IEnumerable<Statement> All() => this.SelectMany(static one => one.Blocks.SelectMany(static block => block.All()).Prepend(one));

    public HashSet<Cell> Written() => [.. All().OfType<Store>().Select(static store => store.Cell.Group)];

    /// <summary>The block with other terms in place of all that it uses, at every depth.</summary>
    public Block Map(Func<Term, Term> map) => [.. this.Select(one => one.Map(map).MapBlocks(block => block.Map(map)))];

    /// <summary>For each variable, the innermost block that holds all its uses.</summary>
    public Dictionary<Cell, Block> Scopes()
    {
        Dictionary<Cell, Block[]> paths = [];
        Visit([this]);
        return paths.ToDictionary(static pair => pair.Key, static pair => pair.Value[^1]);

        void Visit(Block[] path)
        {
            foreach (var statement in path[^1])
            {
                if (statement.Touched is { IsVariable: true } cell)
                    paths[cell] = paths.TryGetValue(cell, out var known) ? Common(known, path) : path;

                foreach (var block in statement.Blocks)
                    Visit([.. path, block]);
            }
        }

        static Block[] Common(Block[] a, Block[] b) => [.. a.TakeWhile((block, depth) => depth < b.Length && block == b[depth])];
    }
}
