using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Tells whether the statements that find a loop's limit would give the same after each iteration.</summary>
/// <param name="reader">The routine that is being read.</param>
/// <param name="body">The loop's body.</param>
/// <param name="mark">The time before the limit was read. The variables that were made since are its own.</param>
internal sealed class Invariance(Reader reader, Block body, int mark)
{
    private readonly List<Statement> _all = [.. body.All()];

    private HashSet<Cell> Written => field ??= [.. _all.OfType<Store>().Select(static store => store.Cell)];

    private bool HasCalls => _all.Exists(static statement => statement is Call);

    public bool Holds(Block limit, Cell index)
    {
        bool mayChangeObjects = HasCalls || _all.Concat(limit.All()).OfType<Plain>().Any(MayChangeObjects);
        bool IsSteady(Term input) => !mayChangeObjects || (!reader.ChangesModel && reader.Code.IsFromModel(input));
        return !IsWritten(index) && limit.All().All(statement => statement switch
        {
            Load { Source: { } source } => IsSteady(source),
            Load load => load.Cell != index && !IsWritten(load.Cell),
            Plain plain => plain.Effect == Effect.None && (plain.Inputs.All(IsSteady) || SpanReader.IsSize(plain)),
            Store store => store.Cell.IsVariable && reader.Code.IsMadeSince(store.Cell, mark),
            _ => statement is Check or Branch,
        });
    }

    /// <summary>A subroutine may write scratch, and any variable but the private ones of its caller.</summary>
    private bool IsWritten(Cell cell) =>
        Written.Contains(cell) || (HasCalls && (cell.Storage == Storage.Scratch || reader.Subroutines.CanReach(cell)));

    private bool MayChangeObjects(Plain plain) =>
        plain.Effect == Effect.Unknown || (plain is { Effect: Effect.None, HasCalls: true } && !plain.Inputs.All(reader.Code.IsFromModel));
}
