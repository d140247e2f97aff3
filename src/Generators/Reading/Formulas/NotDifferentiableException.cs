using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Ends the reading of a method that has no derivatives.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1064", Justification = "It never leaves the reader.")]
internal sealed class NotDifferentiableException(Refusal refusal) : Exception(refusal.Reason)
{
    public NotDifferentiableException(SyntaxNode place, string reason)
        : this(new Refusal(place, reason))
    {
    }

    public SyntaxNode Place => refusal.Place;
}
