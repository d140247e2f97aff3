using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>
/// What earlier attempts to read a method have learnt about its spans and objects. Learning more starts the reading again.
/// </summary>
internal sealed class SpanChoices
{
    private readonly HashSet<ITypeSymbol> _openTypes = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ITypeSymbol> _plainTypes = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<SyntaxNode, NotDifferentiableException> _plain = [];
    private readonly HashSet<SyntaxNode> _copied = [];

    /// <summary>
    /// Whether objects, delegates, queries and jagged arrays are read by their rules too. Mostly they hold only data, which C#
    /// handles best, so this is tried only once a method has been refused.
    /// </summary>
    public bool IsThorough { get; init; }

    /// <summary>Why the first scratch had to become a plain array.</summary>
    public NotDifferentiableException? FirstEscape { get; private set; }

    /// <summary>Whether this allocation is left to C#, since plain code uses it.</summary>
    public bool IsPlain(SyntaxNode allocation) => _plain.ContainsKey(allocation);

    /// <summary>The use that made it so, which is the one to blame if it depends on the variables.</summary>
    public NotDifferentiableException? WhyPlain(SyntaxNode allocation) => _plain.TryGetValue(allocation, out var reason) ? reason : null;

    /// <summary>Whether this span is given a copy in scratch, since it refers now to scratch and now to something else.</summary>
    public bool IsCopied(SyntaxNode span) => _copied.Contains(span);

    public Exception MakePlain(SyntaxNode allocation, NotDifferentiableException reason)
    {
        FirstEscape ??= reason;
        if (IsPlain(allocation))
            return reason;

        _plain[allocation] = reason;
        return new RestartException();
    }

    /// <summary>Whether the variables of this type are kept as their fields.</summary>
    public bool IsOpen(ITypeSymbol? type) => type is not null && _openTypes.Contains(type);

    /// <summary>Asks for that, which is granted unless plain code uses such a value.</summary>
    public bool Open(ITypeSymbol type) => IsThorough && !_plainTypes.Contains(type) && (_openTypes.Add(type) ? throw new RestartException() : true);

    public Exception MakePlain(ITypeSymbol type, NotDifferentiableException reason)
    {
        FirstEscape ??= reason;
        _openTypes.Remove(type);
        return _plainTypes.Add(type) ? new RestartException() : reason;
    }

    public Exception MakeCopied(SyntaxNode span, NotDifferentiableException reason) => _copied.Add(span) ? new RestartException() : reason;

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1064", Justification = "It never leaves the reader.")]
    public sealed class RestartException : Exception;
}
