namespace Composable.Generators.Representation;

/// <summary>A method of the user's with its helpers: statements, and then a result.</summary>
internal sealed record Routine(Block Body, Term Result)
{
    public Graph Graph => Result.Graph;

    /// <summary>The statements, with one at the end that uses the result.</summary>
    public Block Whole => [.. Body, new Handover("", Result)];

    /// <summary>Runs a pass, which may change the term that is the result.</summary>
    public Routine Through(Func<Block, Block> pass)
    {
        var whole = pass(Whole);
        return new Routine([.. whole.Take(whole.Count - 1)], whole[^1].Uses.First());
    }
}
