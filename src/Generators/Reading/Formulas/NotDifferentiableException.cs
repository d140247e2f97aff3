using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Ends the reading of a formula at the first thing that has no derivative rule.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1064", Justification = "It never leaves the reader.")]
internal sealed class NotDifferentiableException(Location place, string reason) : Exception(reason)
{
    public NotDifferentiableException(IOperation operation, string reason)
        : this(operation.Syntax.GetLocation(), operation is IInvalidOperation || operation.Type?.TypeKind == TypeKind.Error ? "it has a compile error. Mend that first" : reason)
    {
    }

    public Location Place => place;
}
