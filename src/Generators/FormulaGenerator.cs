using Composable.Generators.Emitting.Formulas;
using Composable.Generators.Reading;
using Composable.Generators.Reading.Formulas;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Composable.Generators;

/// <summary>Writes the derivatives of each <c>[Loss]</c> and <c>[Objective]</c>. <see cref="DeclarationAnalyzer"/> reports why one has none.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class FormulaGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        foreach (bool isLoss in (bool[])[true, false])
        {
            var formulas = context.SyntaxProvider
                .ForAttributeWithMetadataName(
                    isLoss ? KnownTypes.Loss : KnownTypes.DerivedObjective,
                    static (node, _) => node is TypeDeclarationSyntax,
                    (target, cancellation) => target.IsFirstUse()
                        ? FormulaReader.Read((INamedTypeSymbol)target.TargetSymbol, isLoss, target.SemanticModel.Compilation, cancellation).Formula
                        : null)
                .WithTrackingName("Formulas");
            context.RegisterSourceOutput(formulas, static (output, formula) =>
            {
                if (formula is not null)
                    output.AddSource(formula.Host.HintName, FormulaEmitter.Emit(formula));
            });
        }
    }
}
