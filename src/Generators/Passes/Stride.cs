using Composable.Generators.Representation;

namespace Composable.Generators.Passes;

/// <summary>Finds the indices that step through memory with a loop's counter, one element at a time.</summary>
internal sealed class Stride(Loop loop)
{
    private readonly Reach _inner = Reach.Within(loop);

    public bool IsInvariant(Term term) => !_inner.Has(term);

    /// <summary>The first index of an access that each iteration makes, to the element after the last iteration's.</summary>
    public Term? Start(Statement statement) => statement switch
    {
        _ when !loop.IsCounted || statement.Guard is not null => null,
        Load { Index: { } index, Cell.Storage: not Storage.Data } => Start(index),
        Load { Index: { } index, Source: { } source, IsStable: true } when IsInvariant(source) => Start(index),
        Store { Index: { } index } => Start(index),
        Check { Count: null } check when IsInvariant(check.Length) => Start(check.Index),
        _ => null,
    };

    /// <summary>An index as start + step·counter, if it has that form.</summary>
    public (Term Start, Term Step)? Line(Term index) => index.Node.Operation switch
    {
        _ when IsInvariant(index) => (index, index.Of(0)),
        _ when index == loop.Counter => (index.Of(0), index.Of(1)),
        Operation.Add when Line(index.A) is { } a && Line(index.B) is { } b => (a.Start + b.Start, a.Step + b.Step),
        Operation.Subtract when Line(index.A) is { } a && Line(index.B) is { } b => (a.Start - b.Start, a.Step - b.Step),
        Operation.Multiply when Line(index.A) is { } a && Line(index.B) is { } b && (a.Step.Number == 0 || b.Step.Number == 0) =>
            (a.Start * b.Start, (a.Step * b.Start) + (a.Start * b.Step)),
        _ => null,
    };

    private Term? Start(Term index) => index.Node.Operation switch
    {
        _ when index == loop.Counter => index.Of(0),
        Operation.Add when IsInvariant(index.B) => Start(index.A) + index.B,
        Operation.Add when IsInvariant(index.A) => index.A + Start(index.B),
        Operation.Subtract when IsInvariant(index.B) => Start(index.A) - index.B,
        _ => null,
    };
}
