using Composable.Generators.Model;
using Composable.Generators.Reading;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Composable.Generators.Checking;

/// <summary>A diagnostic whose place is known by name, since the check stage sees no syntax.</summary>
/// <param name="Rule">The diagnostic's rule.</param>
/// <param name="Attribute">The index of the attribute that it is about.</param>
/// <param name="Arguments">The arguments of the rule's message.</param>
internal sealed record Finding(DiagnosticDescriptor Rule, int Attribute, params string[] Arguments)
{
    /// <summary>Narrows the place to this argument of the attribute.</summary>
    public string? Setting { get; init; }

    /// <summary>Moves the place to the type's member of this name.</summary>
    public string? Member { get; init; }

    /// <summary>The place itself, for a finding that never enters the generator's cache.</summary>
    public Location? Place { get; init; }

    /// <summary>What a code fix can offer.</summary>
    public EquatableList<Remedy> Remedies { get; init; }

    public bool IsError => Rule.DefaultSeverity == DiagnosticSeverity.Error;

    public Diagnostic ToDiagnostic(INamedTypeSymbol type, CancellationToken cancellation) =>
        Diagnostic.Create(Rule, Place ?? Locate(type, cancellation), Remedy.Pack(Remedies), [.. Arguments]);

    private Location Locate(INamedTypeSymbol type, CancellationToken cancellation)
    {
        if (Member is not null && type.GetMembers(Member).FirstOrDefault(HostReader.IsUserWritten) is { } member)
            return member.Locations[0];

        if (type.GetAttributes()[Attribute].ApplicationSyntaxReference?.GetSyntax(cancellation) is not AttributeSyntax attribute)
            return type.Locations[0];

        var argument = Setting is null
            ? null
            : attribute.ArgumentList?.Arguments.FirstOrDefault(argument => argument.NameEquals?.Name.Identifier.ValueText == Setting);
        return argument?.GetLocation() ?? attribute.GetLocation();
    }
}
