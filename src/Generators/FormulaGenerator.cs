using Composable.Generators.Checking;
using Composable.Generators.Emitting.Formulas;
using Composable.Generators.Model;
using Composable.Generators.Reading;
using Composable.Generators.Reading.Formulas;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using static System.FormattableString;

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
                    Emit(output, formula);
            });
        }

        var exports = context.SyntaxProvider.ForAttributeWithMetadataName(
            KnownTypes.DerivativeOf,
            static (node, _) => node is MethodDeclarationSyntax,
            static (target, cancellation) => SlopeChecker.Export((IMethodSymbol)target.TargetSymbol, target.SemanticModel.Compilation, cancellation));
        context.RegisterSourceOutput(exports, static (output, export) =>
        {
            if (export is null)
                return;

            output.AddSource(export.Name + ".g.cs", export.Source);
            Emit(output, export.Formula);
        });
    }

    /// <summary>How large the derivatives are shows only here. A cached formula has no location, so the error names its struct.</summary>
    private static void Emit(SourceProductionContext output, Formula formula)
    {
        try
        {
            output.AddSource(formula.Host.HintName, BigStack.Run(() => FormulaEmitter.Emit(formula)));
        }
        catch (Exception excess) when (excess is TooManyLocalsException or InsufficientExecutionStackException)
        {
            string cause = excess is TooManyLocalsException
                ? Invariant($"a method of its derivatives needs more than {Names.Most:N0} locals")
                : FormulaChecker.TooDeep;
            output.ReportDiagnostic(Diagnostic.Create(Rules.TooLarge, Location.None, formula.Host.Self.Name, cause));
        }
    }

    private static Formula? Read(GeneratorAttributeSyntaxContext target, string attribute, CancellationToken cancellation)
    {
        var formula = FormulaChecker.Read((INamedTypeSymbol)target.TargetSymbol, attribute, target.SemanticModel.Compilation, cancellation);
        int inside = ((TypeDeclarationSyntax)target.TargetNode).OpenBraceToken.Span.End;
        return formula is null ? null : formula.Map(static method => method with { Syntax = null }) with
        {
            Hidden = [.. Aliases.HiddenAt(target.SemanticModel, inside)],
        };
    }
}
