namespace Composable.Generators.Representation;

/// <summary>A helper that is differentiated once and then called. Its <see cref="Definition"/> holds its statements.</summary>
/// <remarks>
/// Arguments and results pass through <i>ports</i>, which are variables with <see cref="Cell.PortOf"/> set. A caller stores the
/// arguments, calls, and at once loads the results. The body loads its arguments first and stores its results last, so a port
/// holds nothing between calls and recursion is safe. Derivatives then need no rule of their own: a port has twins like any cell.
/// </remarks>
/// <param name="name">The helper's name in the user's code. Two subroutines may share it.</param>
internal sealed class Subroutine(string name)
{
    public string Name => name;

    public override string ToString() => name;
}

/// <summary>
/// The statements of a subroutine. Definitions stand directly in a routine's body and do nothing there. A body uses no leaf from
/// outside it and no input but the model's fields. It may use scratch, and variables whose <see cref="Cell.Home"/> is elsewhere.
/// </summary>
internal sealed record Definition(Subroutine Subroutine, Block Body) : Statement
{
    public override IEnumerable<Block> Blocks => [Body];

    protected override IEnumerable<Term?> Operands => [];

    public override Statement MapBlocks(Func<Block, Block> map) => this with { Body = map(Body) };

    protected override Statement MapOperands(Func<Term, Term> map) => this;
}

/// <summary>Runs a subroutine.</summary>
internal sealed record Call(Subroutine Callee) : Statement
{
    protected override IEnumerable<Term?> Operands => [];

    protected override Statement MapOperands(Func<Term, Term> map) => this;
}
