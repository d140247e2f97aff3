using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>
/// Ends the reading of something that has no derivative rule. It is then taken as plain C#, and the reason is reported only if it
/// turns out to depend on the variables.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1064", Justification = "It never leaves the reader.")]
internal sealed class NotDifferentiableException(Location place, string reason) : Exception(reason)
{
    public NotDifferentiableException(IOperation operation, string reason)
        : this(operation.Syntax.GetLocation(), IsBroken(operation) ? "it has a compile error. Mend that first" : reason)
    {
    }

    public Location Place => place;

    /// <summary>Whether it is about putting a value into something that the row does not own.</summary>
    public bool IsAboutWrite { get; init; }

    public static bool IsBroken(IOperation operation) => operation is IInvalidOperation || operation.Type?.TypeKind == TypeKind.Error;
}
