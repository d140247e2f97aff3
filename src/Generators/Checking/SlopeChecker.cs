using System.Text.RegularExpressions;
using Composable.Generators.Emitting.Formulas;
using Composable.Generators.Model;
using Composable.Generators.Reading;
using Composable.Generators.Reading.Formulas;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Generators.Checking;

/// <summary>Checks a <c>[DerivativeOf]</c> rule, and reads it for export if other projects can call its method.</summary>
internal static class SlopeChecker
{
    public static SlopeExport? Export(IMethodSymbol rule, Compilation compilation, CancellationToken cancellation)
    {
        if (SlopeRules.Resolve(rule).Method is not { } method || Fault(rule, compilation) is not null || !IsShared(rule, method, compilation))
            return null;

        // Two libraries that one project uses must not declare the same type.
        int position = rule.ContainingType.GetMembers().IndexOf(rule);
        string name = Regex.Replace(FormattableString.Invariant($"Of_{compilation.AssemblyName}_{rule.ContainingType}_{position}"), @"\W", "_");
        var emitter = new SlopeExportEmitter(rule, method, name);
        var type = Declare(emitter, rule, ref compilation);
        return FormulaChecker.Read(type, KnownTypes.DerivedObjective, compilation, cancellation) is { } formula
            ? new SlopeExport(name, emitter.Source(), formula.Map(static read => read with { Syntax = null }))
            : null;
    }

    public static IEnumerable<Diagnostic> Diagnostics(IMethodSymbol rule, Compilation compilation, CancellationToken cancellation)
    {
        if (rule.ContainingNamespace.Name == SlopeRules.Exports)
            return [];

        if (Fault(rule, compilation) is { } fault)
            return [Diagnostic.Create(Rules.BadSlope, rule.Locations[0], rule.Name, fault)];

        var method = SlopeRules.Resolve(rule).Method!;
        if (!IsShared(rule, method, compilation))
            return [];

        var extended = compilation;
        var type = Declare(new SlopeExportEmitter(rule, method, "Checked"), rule, ref extended);
        return from finding in FormulaChecker.Findings(type, KnownTypes.DerivedObjective, extended, cancellation)
               where finding.IsError
               let place = finding.Place is { SourceTree: { } tree } && compilation.ContainsSyntaxTree(tree) ? finding.Place : rule.Locations[0]
               select (finding with { Place = place }).ToDiagnostic(type, cancellation);
    }

    private static string? Fault(IMethodSymbol rule, Compilation compilation)
    {
        var (method, fault) = SlopeRules.Resolve(rule);
        return method is not null && new SlopeRules(compilation).For(method) is { } first && !first.IsSame(rule)
            ? $"'{first.ToDisplayString()}' is the rule for '{method.Name}' already"
            : fault;
    }

    private static bool IsShared(IMethodSymbol rule, IMethodSymbol method, Compilation compilation) =>
        compilation.Options.OutputKind == OutputKind.DynamicallyLinkedLibrary
        && method.DeclaredAccessibility == Accessibility.Public && method.ContainingType.IsPublic()
        && compilation.IsSymbolAccessibleWithin(rule, compilation.Assembly)
        && !HostReader.Nesting(rule.ContainingType).Any(static type => type.IsFileLocal);

    /// <summary>Adds the struct whose formula is the rule to a compilation.</summary>
    private static INamedTypeSymbol Declare(SlopeExportEmitter emitter, IMethodSymbol rule, ref Compilation compilation)
    {
        var options = (CSharpParseOptions)rule.Locations[0].SourceTree!.Options;
        compilation = compilation.AddSyntaxTrees(CSharpSyntaxTree.ParseText(emitter.Formula("[global::Composable.Objective] "), options));
        return compilation.Assembly.GetTypeByMetadataName($"{SlopeRules.Exports}.{emitter.FormulaName}")!;
    }
}
