using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>What earlier attempts to read a method have learnt about its spans. Learning more starts the reading again.</summary>
internal sealed class SpanChoices
{
    private readonly HashSet<SyntaxNode> _plain = [];
    private readonly HashSet<SyntaxNode> _copied = [];

    /// <summary>Why the first scratch had to become a plain array.</summary>
    public NotDifferentiableException? FirstEscape { get; private set; }

    /// <summary>Whether this allocation is left to C#, since plain code uses it.</summary>
    public bool IsPlain(SyntaxNode allocation) => _plain.Contains(allocation);

    /// <summary>Whether this read-only span is given a copy in scratch, since it refers now to scratch and now to something else.</summary>
    public bool IsCopied(SyntaxNode span) => _copied.Contains(span);

    public Exception MakePlain(SyntaxNode allocation, NotDifferentiableException reason)
    {
        FirstEscape ??= reason;
        return _plain.Add(allocation) ? new RestartException() : reason;
    }

    public Exception MakeCopied(SyntaxNode span, NotDifferentiableException reason) => _copied.Add(span) ? new RestartException() : reason;

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1064", Justification = "It never leaves the reader.")]
    public sealed class RestartException : Exception;
}
