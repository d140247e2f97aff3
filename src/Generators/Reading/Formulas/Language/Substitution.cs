using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The type arguments of a generic method or type whose source is being read.</summary>
internal sealed class Substitution(Compilation compilation, Dictionary<ISymbol, ITypeSymbol> arguments)
{
    public Substitution(Compilation compilation)
        : this(compilation, new(SymbolEqualityComparer.Default))
    {
    }

    /// <summary>The substitution inside a method, from the form in which it is declared and that in which it is called.</summary>
    public Substitution Within(IMethodSymbol declared, IMethodSymbol called)
    {
        var parameters = ArgumentsOf(declared).ToList();
        var given = ArgumentsOf(called).ToList();
        Dictionary<ISymbol, ITypeSymbol> inner = new(arguments, SymbolEqualityComparer.Default);
        for (int index = 0; index < Math.Min(parameters.Count, given.Count); index++)
        {
            if (!parameters[index].IsSame(given[index]))
                inner[parameters[index]] = given[index];
        }

        return new Substitution(compilation, inner);
    }

    public ITypeSymbol Of(ITypeSymbol type) => type switch
    {
        _ when arguments.Count == 0 => type,
        ITypeParameterSymbol => arguments.TryGetValue(type, out var argument) ? argument : type,
        IArrayTypeSymbol array => compilation.CreateArrayTypeSymbol(Of(array.ElementType), array.Rank),
        INamedTypeSymbol { IsGenericType: true, IsUnboundGenericType: false, IsAnonymousType: false } named => Construct(named),
        _ => type,
    };

    /// <summary>The same member of the type that its own stands for here.</summary>
    public TMember Member<TMember>(TMember member)
        where TMember : class, ISymbol
    {
        if (arguments.Count == 0 || member.ContainingType is not { } owner)
            return member;

        var same = owner.IsGenericType && member.ContainingSymbol is ITypeSymbol
            ? Of(owner).GetMembers(member.Name).OfType<TMember>().FirstOrDefault(one => one.OriginalDefinition.IsSame(member.OriginalDefinition))
            : null;
        if (member is not IMethodSymbol { IsGenericMethod: true } method)
            return same ?? member;

        return (TMember)((IMethodSymbol?)same ?? method).ConstructedFrom.Construct([.. method.TypeArguments.Select(Of)]);
    }

    private static IEnumerable<ITypeSymbol> ArgumentsOf(IMethodSymbol method) =>
        Outwards(method.ContainingType).Reverse().SelectMany(static type => type.TypeArguments).Concat(method.TypeArguments);

    private static IEnumerable<INamedTypeSymbol> Outwards(INamedTypeSymbol? type) => type is null ? [] : Outwards(type.ContainingType).Prepend(type);

    private INamedTypeSymbol Construct(INamedTypeSymbol type)
    {
        var definition = type.ContainingType is { IsGenericType: true } outer
            ? Of(outer).GetTypeMembers(type.Name, type.Arity).First(one => one.OriginalDefinition.IsSame(type.OriginalDefinition))
            : type.OriginalDefinition;
        return type.Arity == 0 ? definition : definition.Construct([.. type.TypeArguments.Select(Of)]);
    }
}
