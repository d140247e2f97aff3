using System.Collections.Immutable;
using System.Composition;
using Composable.Generators.Checking;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Simplification;

namespace Composable.CodeFixes;

/// <summary>Adds, replaces or removes a component, as the analyzer advised.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class AttributeFix : CodeFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds => ["CMP002", "CMP003", "CMP004", "CMP011"];

    /// <summary>None: each solver needs its own decision.</summary>
    public override FixAllProvider? GetFixAllProvider() => null;

    /// <inheritdoc/>
    public override Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        foreach (var diagnostic in context.Diagnostics)
        {
            foreach (var remedy in Remedy.Unpack(diagnostic.Properties))
            {
                var action = CodeAction.Create(
                    remedy.Title, cancellation => ApplyAsync(context.Document, diagnostic, remedy, cancellation), remedy.Title);
                context.RegisterCodeFix(action, diagnostic);
            }
        }

        return Task.CompletedTask;
    }

    private static async Task<Solution> ApplyAsync(Document document, Diagnostic diagnostic, Remedy remedy, CancellationToken cancellation)
    {
        var model = (await document.GetSemanticModelAsync(cancellation).ConfigureAwait(false))!;
        var reportedRoot = await model.SyntaxTree.GetRootAsync(cancellation).ConfigureAwait(false);
        var attribute = reportedRoot.FindNode(diagnostic.Location.SourceSpan).FirstAncestorOrSelf<AttributeSyntax>()!;

        // The attribute to remove may stand on another part of the type, in another file.
        if (remedy.Remove is { } index)
        {
            var symbol = model.GetDeclaredSymbol(attribute.Parent!.Parent!, cancellation);
            if (symbol?.GetAttributes()[index].ApplicationSyntaxReference is { } reference)
                attribute = (AttributeSyntax)await reference.GetSyntaxAsync(cancellation).ConfigureAwait(false);
        }

        var list = (AttributeListSyntax)attribute.Parent!;
        var type = (MemberDeclarationSyntax)list.Parent!;
        var added = remedy.AddedType is null
            ? null
            : SyntaxFactory.Attribute(SyntaxFactory.ParseName(remedy.AddedType).WithAdditionalAnnotations(Simplifier.Annotation));
        var changed = added is null ? Remove(type, list, attribute)
            : remedy.Remove is null ? type.ReplaceNode(list, InsertBefore(list, attribute, added))
            : type.ReplaceNode(attribute, added.WithTriviaFrom(attribute));
        var root = await type.SyntaxTree.GetRootAsync(cancellation).ConfigureAwait(false);
        var solution = document.Project.Solution;
        return solution.WithDocumentSyntaxRoot(solution.GetDocumentId(type.SyntaxTree)!, root.ReplaceNode(type, changed));
    }

    private static AttributeListSyntax InsertBefore(AttributeListSyntax list, AttributeSyntax next, AttributeSyntax added) =>
        list.WithAttributes(list.Attributes.Insert(list.Attributes.IndexOf(next), added));

    /// <summary>The type's documentation is trivia of its first attribute list, and must outlive that list.</summary>
    private static MemberDeclarationSyntax Remove(MemberDeclarationSyntax type, AttributeListSyntax list, AttributeSyntax attribute) =>
        list.Attributes.Count > 1
            ? type.ReplaceNode(list, list.WithAttributes(list.Attributes.Remove(attribute)))
            : type.WithAttributeLists(type.AttributeLists.Remove(list)).WithLeadingTrivia(type.GetLeadingTrivia());
}
