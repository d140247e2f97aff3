using Composable.Generators.Emitting.Formulas;
using Composable.Generators.Model;
using Composable.Generators.Reading;
using Composable.Generators.Reading.Formulas;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Composable.Generators;

/// <summary>Writes the derivatives of each loss and each model. <see cref="DeclarationAnalyzer"/> reports why one has none.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class FormulaGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        foreach (string attribute in FormulaReader.Attributes)
        {
            var formulas = context.SyntaxProvider
                .ForAttributeWithMetadataName(
                    attribute,
                    static (node, _) => node is TypeDeclarationSyntax,
                    (target, cancellation) => target.IsFirstUse() ? Read(target, attribute, cancellation) : null)
                .WithTrackingName("Formulas");
            context.RegisterSourceOutput(formulas, static (output, formula) =>
            {
                if (formula is not null)
                    output.AddSource(formula.Host.HintName, FormulaEmitter.Emit(formula));
            });
        }
    }

    private static Formula? Read(GeneratorAttributeSyntaxContext target, string attribute, CancellationToken cancellation)
    {
        var formula = FormulaReader.Read((INamedTypeSymbol)target.TargetSymbol, attribute, target.SemanticModel.Compilation, cancellation).Formula;
        int inside = ((TypeDeclarationSyntax)target.TargetNode).OpenBraceToken.Span.End;
        return formula is null ? null : formula with { Hidden = [.. Aliases.HiddenAt(target.SemanticModel, inside)] };
    }
}
