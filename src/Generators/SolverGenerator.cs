using Composable.Generators.Checking;
using Composable.Generators.Emitting;
using Composable.Generators.Planning;
using Composable.Generators.Reading;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Composable.Generators;

/// <summary>Writes the loop of each <c>[Solver]</c> class: read, check, plan, emit.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class SolverGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        var catalog = context.CompilationProvider
            .Select(static (compilation, _) => CatalogReader.Read(compilation))
            .WithTrackingName("Catalog");

        var declarations = context.SyntaxProvider
            .ForAttributeWithMetadataName(
                KnownTypes.Solver,
                static (node, _) => node is TypeDeclarationSyntax,
                static (target, cancellation) =>
                    target.IsFirstUse() ? DeclarationReader.Read((INamedTypeSymbol)target.TargetSymbol, cancellation) : null)
            .WithTrackingName("Declarations");

        // DeclarationAnalyzer reports why a declaration has no recipe.
        var recipes = declarations.Combine(catalog)
            .Select(static (input, _) => input.Left is null ? null : SolverChecker.Check(input.Left, input.Right).Recipe)
            .WithTrackingName("Recipes");

        var plans = recipes
            .Select(static (recipe, _) => recipe is null ? null : Planner.Plan(recipe))
            .WithTrackingName("Plans");

        context.RegisterSourceOutput(plans, static (output, plan) =>
        {
            if (plan is not null)
                output.AddSource(plan.Recipe.Host.HintName, SolverEmitter.Emit(plan));
        });
    }
}
