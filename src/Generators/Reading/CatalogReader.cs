using System.Runtime.CompilerServices;
using Composable.Generators.Model;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading;

internal static class CatalogReader
{
    // The compiler keeps a referenced assembly's symbol from one edit to the next, so each is read once.
    private static readonly ConditionalWeakTable<IAssemblySymbol, Catalog> Cache = new();

    public static Catalog Read(Compilation compilation)
    {
        var parts = compilation.SourceModule.ReferencedAssemblySymbols.Append(compilation.Assembly)
            .Select(static assembly => Cache.GetValue(assembly, ReadAssembly))
            .ToList();

        return new Catalog(
            parts.FirstOrDefault(static part => part.Slots.Count > 0)?.Slots ?? [],
            parts.FirstOrDefault(static part => part.Stages.Count > 0)?.Stages ?? [],
            [.. parts.SelectMany(static part => part.Defaults)],
            [.. parts.SelectMany(static part => part.Known)]);
    }

    private static Catalog ReadAssembly(IAssemblySymbol assembly)
    {
        var defaults = assembly.Attributes(KnownTypes.DefaultComponent).ToList();
        var known = defaults
            .Select(static attribute => (attribute.Positional(0) as INamedTypeSymbol)?.ContainingNamespace)
            .OfType<INamespaceSymbol>()
            .Distinct<INamespaceSymbol>(SymbolEqualityComparer.Default)
            .SelectMany(static home => home.GetTypeMembers())
            .Where(static type => type.DeclaredAccessibility == Accessibility.Public)
            .Select(ComponentReader.Read)
            .OfType<Component>()
            .Where(static component => component.Fault is null)
            .OrderBy(static component => component.Name, StringComparer.Ordinal);

        return new Catalog(
            [.. Members(assembly, KnownTypes.Slot).Select(static field => new SlotInfo((int)field.ConstantValue!, field.Name))],
            [.. Members(assembly, KnownTypes.Stage).Select(ReadStage).OfType<StageInfo>()],
            [.. defaults.Select(ReadDefault).OfType<DefaultComponent>()],
            [.. known]);
    }

    private static IEnumerable<IFieldSymbol> Members(IAssemblySymbol assembly, string enumName) =>
        (assembly.GetTypeByMetadataName(enumName)?.GetMembers() ?? []).OfType<IFieldSymbol>()
            .Where(static field => field.ConstantValue is int)
            .OrderBy(static field => (int)field.ConstantValue!);

    private static StageInfo? ReadStage(IFieldSymbol field) =>
        field.FindAttribute(KnownTypes.StageInfo) is { } info && info.Positional(0) is int phase && info.Positional(1) is string comment
            ? new StageInfo(
                (int)field.ConstantValue!,
                field.Name,
                (Phase)phase,
                comment,
                (StageFlow)(info.Named("Flow") as int? ?? 0),
                info.Named("When") as string,
                info.Named("Repeats") is true,
                info.Named("Online") is true,
                (SolverTasks)(info.Named("RequiredBy") as int? ?? 0))
            : null;

    private static DefaultComponent? ReadDefault(AttributeData attribute)
    {
        if (attribute.Positional(0) is not INamedTypeSymbol type || attribute.Positional(1) is not int priority)
            return null;
        if (ComponentReader.Read(type) is not { Fault: null } component)
            return null;

        var suits = attribute.Named("Suits") is INamedTypeSymbol contract ? ContractReader.Read(contract) : null;
        return new DefaultComponent(component, priority, suits);
    }
}
