using System.Collections.Immutable;
using Composable.Generators.Checking;
using Composable.Generators.Model;
using Composable.Generators.Reading;
using Composable.Generators.Reading.Formulas;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators;

/// <summary>Reports what the check stage finds. Unlike a generator's, an analyzer's diagnostics obey <c>#pragma</c>.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class DeclarationAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics => Rules.All;

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.RegisterCompilationStartAction(static start =>
        {
            var catalog = new Lazy<Catalog>(() => CatalogReader.Read(start.Compilation));
            start.RegisterSymbolAction(symbol => Analyze(symbol, catalog), SymbolKind.NamedType);
            start.RegisterSymbolAction(AnalyzeRule, SymbolKind.Method);
            start.RegisterOperationAction(AnalyzeLocalRule, OperationKind.LocalFunction);
        });
    }

    private static void AnalyzeRule(SymbolAnalysisContext context)
    {
        if (context.Symbol is not IMethodSymbol rule || rule.FindAttribute(KnownTypes.DerivativeOf) is null)
            return;

        foreach (var diagnostic in SlopeChecker.Diagnostics(rule, context.Compilation, context.CancellationToken))
            context.ReportDiagnostic(diagnostic);
    }

    /// <summary>No action on symbols is called for a local function.</summary>
    private static void AnalyzeLocalRule(OperationAnalysisContext context)
    {
        var rule = ((ILocalFunctionOperation)context.Operation).Symbol;
        if (rule.FindAttribute(KnownTypes.DerivativeOf) is null)
            return;

        foreach (var diagnostic in SlopeChecker.Diagnostics(rule, context.Compilation, context.CancellationToken))
            context.ReportDiagnostic(diagnostic);
    }

    private static void Analyze(SymbolAnalysisContext context, Lazy<Catalog> catalog)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        var attributes = type.GetAttributes();
        var findings = new List<Finding>();
        if (type.FindAttribute(KnownTypes.Solver) is not null)
        {
            findings.AddRange(SolverChecker.Check(DeclarationReader.Read(type, context.CancellationToken), catalog.Value).Findings);
        }
        else if (DeclarationReader.ReadParts(type).FirstOrDefault() is { } stray)
        {
            var addSolver = new Remedy(null, null, "Solver", "global::" + KnownTypes.Solver);
            findings.Add(new Finding(Rules.NoSolver, stray.Attribute!.Value, stray.Label, type.Name) { Remedies = [addSolver] });
        }

        // A library's author hears of a fault before anyone declares a solver with the component.
        if (ComponentReader.Read(type) is { } component)
        {
            int link = attributes.IndexOf(type.FindAttribute(KnownTypes.Component)!);
            if (PartChecker.Fault(component, catalog.Value) is { } fault)
                findings.Add(new Finding(Rules.Malformed, link, $"[{component.Name}]", fault));
            else if (PartChecker.UnsavedField(component, catalog.Value) is { } field)
                findings.Add(new Finding(Rules.NotPersisted, link, $"[{component.Name}]", field) { Setting = "Online" });
        }

        foreach (string name in FormulaReader.Attributes.Where(name => type.FindAttribute(name) is not null))
            findings.AddRange(FormulaChecker.Findings(type, name, context.Compilation, context.CancellationToken));

        foreach (var finding in findings)
            context.ReportDiagnostic(finding.ToDiagnostic(type, context.CancellationToken));
    }
}
