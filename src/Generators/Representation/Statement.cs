namespace Composable.Generators.Representation;

/// <summary>
/// What has an effect, may throw, or depends on when it runs. All else is a <see cref="Term"/>, which has no place of its own
/// and is computed where it is first needed.
/// </summary>
internal abstract record Statement
{
    /// <summary>The statement runs only where this holds. Elsewhere what it defines is zero.</summary>
    public Term? Guard { get; init; }

    /// <summary>A number for the expression that it was read from, by which a diagnostic finds its place.</summary>
    public int Origin { get; init; }

    /// <summary>Whether it runs though nothing needs its value, since it may throw.</summary>
    public bool IsPinned { get; init; }

    /// <summary>The terms that it reads, apart from those in its blocks.</summary>
    public IEnumerable<Term> Uses => Operands.Append(Guard).Where(static use => use.HasValue).Select(static use => use!.Value);

    /// <summary>The cell that it loads, stores or tests.</summary>
    public Cell? Touched => (this as Load)?.Cell ?? (this as Store)?.Cell ?? (this as Loop)?.While;

    /// <summary>All the cells that it reads or writes by itself.</summary>
    public virtual IEnumerable<Cell> Cells => Touched is { } cell ? [cell] : [];

    /// <summary>The cell that it writes by itself.</summary>
    public virtual Cell? Changed => (this as Store)?.Cell;

    public virtual IEnumerable<Term> Defines => [];

    public virtual IEnumerable<Block> Blocks => [];

    protected abstract IEnumerable<Term?> Operands { get; }

    /// <summary>The statement with other terms in place of its <see cref="Uses"/>.</summary>
    public Statement Map(Func<Term, Term> map)
    {
        var guard = Map(Guard, map);
        return MapOperands(map) with { Guard = guard == guard?.Graph.Always ? null : guard };
    }

    public virtual Statement MapBlocks(Func<Block, Block> map) => this;

    protected static Term? Map(Term? term, Func<Term, Term> map) => term is { } given ? map(given) : null;

    protected abstract Statement MapOperands(Func<Term, Term> map);
}

/// <summary>Reads a variable, or the element at an index. <c>Source</c> is the array or span that holds data.</summary>
internal sealed record Load(Term Leaf, Cell Cell, Term? Index = null, Term? Source = null) : Statement
{
    /// <summary>Whether nothing changes the memory while a row is evaluated.</summary>
    public bool IsStable { get; init; }

    /// <summary>Whether it reads scratch that nothing writes afterwards, so that the reverse sweep can read it again.</summary>
    public bool IsFinal { get; init; }

    public override IEnumerable<Term> Defines => [Leaf];

    protected override IEnumerable<Term?> Operands => [Index, Source];

    protected override Statement MapOperands(Func<Term, Term> map) => this with { Index = Map(Index, map), Source = Map(Source, map) };
}

/// <summary>Writes a variable or an element, or adds to it. Adding flags is their disjunction.</summary>
internal sealed record Store(Cell Cell, Term Value, Term? Index = null, bool Adds = false) : Statement
{
    protected override IEnumerable<Term?> Operands => [Index, Value];

    protected override Statement MapOperands(Func<Term, Term> map) => this with { Index = Map(Index, map), Value = map(Value) };
}

/// <summary>Throws unless an index, or a slice of <c>Count</c> elements that starts there, is within a length.</summary>
internal sealed record Check(Term Index, Term Length, Term? Count = null) : Statement
{
    protected override IEnumerable<Term?> Operands => [Index, Length, Count];

    protected override Statement MapOperands(Func<Term, Term> map) =>
        this with { Index = map(Index), Length = map(Length), Count = Map(Count, map) };
}

/// <summary>Takes zeroed scratch or a frame of the tape, or gives back the last frame. <c>Start</c> is its first index.</summary>
internal sealed record Allocate(Term Start, Storage Storage, Term Length, bool Releases = false) : Statement
{
    public override IEnumerable<Term> Defines => [Start];

    protected override IEnumerable<Term?> Operands => [Length];

    protected override Statement MapOperands(Func<Term, Term> map) => this with { Length = map(Length) };
}

internal enum Effect
{
    /// <summary>The result depends only on the inputs and on the objects that they refer to.</summary>
    None,

    /// <summary>It throws or reports, and changes no value.</summary>
    Reports,

    /// <summary>It may make or change objects.</summary>
    Unknown,
}

/// <summary>C# that is not differentiated, as a <see cref="Template"/>: an expression with one output, or statements.</summary>
internal sealed record Plain(string Code, Term[] Inputs, Term[] Outputs, Effect Effect, bool IsExpression) : Statement
{
    /// <summary>Whether it gives the same whenever it runs on the same inputs, so that it may be moved, shared or dropped.</summary>
    public bool IsStable { get; init; }

    /// <summary>Whether it calls a method, which may change an object of the row's even as it gives a value.</summary>
    public bool HasCalls { get; init; }

    public override IEnumerable<Term> Defines => Outputs;

    protected override IEnumerable<Term?> Operands => Inputs.Cast<Term?>();

    protected override Statement MapOperands(Func<Term, Term> map) => this with { Inputs = [.. Inputs.Select(map)] };
}

/// <summary>A line that hands results to the caller, as a <see cref="Template"/>. In vector code its inputs are vectors.</summary>
internal sealed record Handover(string Code, params Term[] Inputs) : Statement
{
    protected override IEnumerable<Term?> Operands => Inputs.Cast<Term?>();

    protected override Statement MapOperands(Func<Term, Term> map) => this with { Inputs = [.. Inputs.Select(map)] };
}

internal sealed record Branch(Term Condition, Block Then, Block Else) : Statement
{
    public override IEnumerable<Block> Blocks => [Then, Else];

    protected override IEnumerable<Term?> Operands => [Condition];

    public override Statement MapBlocks(Func<Block, Block> map) => this with { Then = map(Then), Else = map(Else) };

    protected override Statement MapOperands(Func<Term, Term> map) => this with { Condition = map(Condition) };
}

/// <summary>Counts from 0 while the counter is below <c>Count</c> and the flag <c>While</c> is set. Either may be absent.</summary>
internal sealed record Loop(Term Counter, Term? Count, Cell? While, Block Body) : Statement
{
    /// <summary>Receives how often the body ran.</summary>
    public Term? Trips { get; init; }

    /// <summary>Whether the counter takes its values in reverse order.</summary>
    public bool Descends { get; init; }

    /// <summary>Whether no other loop is around it, nor one over rows, so that its tape may be most of a model's memory.</summary>
    public bool IsOutermost { get; init; }

    /// <summary>Whether it has a count and no early exit, so that the body runs for each value of the counter.</summary>
    public bool IsCounted => While is null;

    /// <summary>Whether its body is straight code, without branches, loops or calls.</summary>
    public bool IsInnermost => !Body.Exists(static statement => statement is Branch or Loop or Call);

    public override IEnumerable<Term> Defines => Trips is { } trips ? [Counter, trips] : [Counter];

    public override IEnumerable<Block> Blocks => [Body];

    protected override IEnumerable<Term?> Operands => [Count];

    public override Statement MapBlocks(Func<Block, Block> map) => this with { Body = map(Body) };

    protected override Statement MapOperands(Func<Term, Term> map) => this with { Count = Map(Count, map) };
}
