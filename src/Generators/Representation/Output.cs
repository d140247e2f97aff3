namespace Composable.Generators.Representation;

/// <summary>
/// Gives one of a method's several results: a residual of the row, or a constraint. It stands in the routine itself, where all
/// rows come, and they have the same index.
/// </summary>
internal sealed record Output(Term Index, Term Value) : Statement
{
    /// <summary>What the kernel has found of the value: its rate of change, or its place in a trace.</summary>
    public Term? Twin { get; init; }

    protected override IEnumerable<Term?> Operands => [Index, Value, Twin];

    protected override Statement MapOperands(Func<Term, Term> map) => this with { Index = map(Index), Value = map(Value), Twin = Map(Twin, map) };
}

/// <summary>Adds a value to the trace, and gives its place there. The first links are the places of what it is computed from.</summary>
/// <param name="Place">Receives the place.</param>
/// <param name="Edges">How many of the links are places. Each further one is a pair of those.</param>
/// <param name="Links">The places and the pairs.</param>
/// <param name="Slopes">The derivative for each link: a first one for a place, and a second one for a pair.</param>
internal sealed record Vertex(Term Place, int Edges, Term[] Links, Term[] Slopes) : Statement
{
    public override IEnumerable<Term> Defines => [Place];

    protected override IEnumerable<Term?> Operands => Links.Concat(Slopes).Cast<Term?>();

    protected override Statement MapOperands(Func<Term, Term> map) => this with { Links = [.. Links.Select(map)], Slopes = [.. Slopes.Select(map)] };
}
