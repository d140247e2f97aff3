using System.Collections.Immutable;
using Composable.Generators.Checking;
using Composable.Generators.Model;
using Composable.Generators.Reading;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Composable.Generators;

/// <summary>Reports what the check stage finds. Unlike a generator's, an analyzer's diagnostics obey <c>#pragma</c>.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class SolverAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => Rules.ForSolvers;

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterCompilationStartAction(static start =>
        {
            var catalog = new Lazy<Catalog>(() => CatalogReader.Read(start.Compilation));
            start.RegisterSymbolAction(symbol => Analyze(symbol, catalog), SymbolKind.NamedType);
        });
    }

    private static void Analyze(SymbolAnalysisContext context, Lazy<Catalog> catalog)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (type.FindAttribute(KnownTypes.Solver) is null)
            return;

        var declaration = DeclarationReader.Read(type, context.CancellationToken);
        foreach (var finding in SolverChecker.Check(declaration, catalog.Value).Findings)
            context.ReportDiagnostic(finding.ToDiagnostic(type, context.CancellationToken));
    }
}
