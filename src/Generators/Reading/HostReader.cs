using System.Globalization;
using Composable.Generators.Model;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Composable.Generators.Reading;

internal static class HostReader
{
    public const string GeneratedSuffix = ".composable.g.cs";

    public static HostType Read(INamedTypeSymbol type, string kind, CancellationToken cancellation)
    {
        var nesting = Nesting(type).ToList();
        string? home = type.ContainingNamespace.IsGlobalNamespace ? null : type.ContainingNamespace.ToDisplayString();
        string identity = $"{kind}:{home}:{string.Join("+", nesting.Select(static scope => scope.MetadataName))}";
        return new HostType(
            home,
            [.. nesting.Select(scope => Header(scope, cancellation))],
            $"{type.Name}.{Hash(identity)}{GeneratedSuffix}",
            [.. type.GetMembers().Where(IsUserWritten).Select(static member => member.Name).Distinct()],
            nesting.Exists(static scope => scope.IsFileLocal))
        {
            RanksOverloads = type.Locations[0].SourceTree?.Options is CSharpParseOptions { LanguageVersion: >= LanguageVersion.CSharp13 },
        };
    }

    public static IEnumerable<INamedTypeSymbol> Nesting(INamedTypeSymbol? type) => type is null ? [] : Nesting(type.ContainingType).Append(type);

    /// <summary>The analyzer sees the generator's output as well, and must not take it for a clash.</summary>
    public static bool IsUserWritten(ISymbol member) =>
        member.Locations.Any(static location => location.SourceTree?.FilePath.EndsWith(GeneratedSuffix, StringComparison.Ordinal) == false);

    private static TypeHeader Header(INamedTypeSymbol type, CancellationToken cancellation) => new(
        (type.TypeKind, type.IsRecord) switch
        {
            (TypeKind.Interface, _) => "interface",
            (TypeKind.Struct, true) => "record struct",
            (TypeKind.Struct, false) => "struct",
            (_, true) => "record",
            _ => "class",
        },
        type.Name,
        [.. type.TypeParameters.Select(static parameter => parameter.Name)],
        type.DeclaringSyntaxReferences.All(reference =>
            reference.GetSyntax(cancellation) is TypeDeclarationSyntax syntax && syntax.Modifiers.Any(SyntaxKind.PartialKeyword)));

    /// <summary>Hint names are compared without case, so names that differ only in it need this FNV-1a hash.</summary>
    private static string Hash(string text) =>
        text.Aggregate(2166136261u, static (hash, letter) => unchecked((hash ^ letter) * 16777619u)).ToString("x8", CultureInfo.InvariantCulture);
}
