using System.IO.Compression;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Tests.Released;

/// <summary>
/// What a user's code can rely on, a fact a line. The facts are so worded that a compatible change only adds lines,
/// and any other takes one away.
/// </summary>
internal static class Surface
{
    private static readonly SymbolDisplayFormat Name = new(
        typeQualificationStyle: SymbolDisplayTypeQualificationStyle.NameAndContainingTypesAndNamespaces,
        genericsOptions: SymbolDisplayGenericsOptions.IncludeTypeParameters,
        miscellaneousOptions: SymbolDisplayMiscellaneousOptions.UseSpecialTypes);

    private static readonly SymbolDisplayFormat Declaration = Name
        .AddGenericsOptions(SymbolDisplayGenericsOptions.IncludeTypeConstraints | SymbolDisplayGenericsOptions.IncludeVariance)
        .WithMemberOptions(SymbolDisplayMemberOptions.IncludeAccessibility | SymbolDisplayMemberOptions.IncludeModifiers
            | SymbolDisplayMemberOptions.IncludeType | SymbolDisplayMemberOptions.IncludeRef
            | SymbolDisplayMemberOptions.IncludeParameters | SymbolDisplayMemberOptions.IncludeConstantValue)
        .WithParameterOptions(SymbolDisplayParameterOptions.IncludeType | SymbolDisplayParameterOptions.IncludeName
            | SymbolDisplayParameterOptions.IncludeModifiers | SymbolDisplayParameterOptions.IncludeExtensionThis
            | SymbolDisplayParameterOptions.IncludeDefaultValue);

    /// <summary>
    /// The files that the packages in a folder give their users, and the surface of the libraries among them.
    /// </summary>
    public static string[] OfPackages(string feed)
    {
        List<string> files = [];
        List<MetadataReference> libraries = [];
        foreach (string path in Directory.GetFiles(feed, "*.nupkg"))
        {
            using var package = ZipFile.OpenRead(path);
            string id =
                Path.GetFileNameWithoutExtension(package.Entries.Single(entry => Path.GetExtension(entry.Name) == ".nuspec").Name);
            foreach (var entry in package.Entries.Where(IsForUsers))
            {
                files.Add($"package {id}: {entry.FullName}");
                if (entry.FullName.StartsWith("lib/", StringComparison.Ordinal) && Path.GetExtension(entry.Name) == ".dll")
                    libraries.Add(Read(entry));
            }
        }

        return [.. files.Order(StringComparer.Ordinal), .. Of(libraries)];
    }

    public static string[] Of(IReadOnlyList<MetadataReference> libraries)
    {
        var framework =
            Compiler.References.Where(reference => !Path.GetFileName(reference.Display!).StartsWith("Composable", StringComparison.Ordinal));
        var compilation = CSharpCompilation.Create("User", references: [.. framework, .. libraries]);
        var assemblies = libraries.Select(library => (IAssemblySymbol)compilation.GetAssemblyOrModuleSymbol(library)!);
        return [.. assemblies.SelectMany(assembly => Types(assembly.GlobalNamespace)).SelectMany(Facts).Order(StringComparer.Ordinal)];
    }

    /// <summary>Of the tool's files only those that start it count. The others are its own business.</summary>
    private static bool IsForUsers(ZipArchiveEntry entry) =>
        entry.FullName.Split('/')[0] is "lib" or "analyzers" or "buildTransitive"
            || entry.Name is "DotnetToolSettings.xml" or "composable.dll";

    private static PortableExecutableReference Read(ZipArchiveEntry entry)
    {
        using var content = entry.Open();
        using var bytes = new MemoryStream();
        content.CopyTo(bytes);
        return MetadataReference.CreateFromImage(bytes.ToArray());
    }

    private static bool IsVisible(ISymbol symbol) =>
        symbol.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal;

    private static IEnumerable<INamedTypeSymbol> Types(INamespaceOrTypeSymbol scope) =>
        scope.GetMembers().OfType<INamespaceOrTypeSymbol>().Where(IsVisible).SelectMany(Types)
            .Concat(scope is INamedTypeSymbol type ? [type] : []);

    private static IEnumerable<string> Facts(INamedTypeSymbol type) =>
        TypeFacts(type).Concat(MemberFacts(type)).Select(fact => $"{type.ToDisplayString(Name)}: {fact}");

    private static IEnumerable<string> TypeFacts(INamedTypeSymbol type)
    {
        string kind = (type.IsStatic ? "static " : "") + (type.IsRefLikeType ? "ref " : "") + type.TypeKind;
        yield return $"is the {kind} {type.ToDisplayString(Declaration)} in {type.ContainingAssembly.Name}";
        if (type.IsReadOnly)
            yield return "is readonly";
        if (type.EnumUnderlyingType is { } number)
            yield return $"is stored as {number.ToDisplayString(Name)}";

        foreach (var parent in Lineage(type).Skip(1).Concat(type.AllInterfaces).Where(IsWorthListing))
            yield return $"is a {parent.ToDisplayString(Name)}";

        // A further member of either sort would break code that compiles today, so each sort is one line.
        var members = Lineage(type).Concat(type.TypeKind == TypeKind.Interface ? type.AllInterfaces : [])
            .SelectMany(each => each.GetMembers()).ToList();
        bool canBeCreated = type.InstanceConstructors.Any(IsVisible);
        if (type.TypeKind == TypeKind.Interface || (canBeCreated && !type.IsSealed))
            yield return $"is extended by writing [{Names(members.Where(member => member.IsAbstract && member is IMethodSymbol))}]";
        if (canBeCreated && !type.IsAbstract && type.TypeKind != TypeKind.Enum)
            yield return $"is created by setting [{Names(members.Where(member => member is IPropertySymbol { IsRequired: true } or IFieldSymbol { IsRequired: true }))}]";

        bool IsWorthListing(INamedTypeSymbol parent) =>
            IsVisible(parent) && parent.SpecialType is not (SpecialType.System_Object or SpecialType.System_ValueType)
            && !(type.TypeKind == TypeKind.Enum && parent.TypeKind == TypeKind.Interface);
    }

    /// <summary>A property is listed by its accessors, so that it may gain one.</summary>
    private static IEnumerable<string> MemberFacts(INamedTypeSymbol type) =>
        type.GetMembers().Where(member => member is IMethodSymbol or IFieldSymbol && IsVisible(member)).Select(Describe);

    /// <summary>A struct's method is called alike, in source and in binary, whether or not it is readonly.</summary>
    private static string Describe(ISymbol member) =>
        member is IMethodSymbol
            ? Regex.Replace(member.ToDisplayString(Declaration), "(?<!ref )readonly ", "")
            : member.ToDisplayString(Declaration);

    private static IEnumerable<INamedTypeSymbol> Lineage(INamedTypeSymbol? type) =>
        type is null ? [] : Lineage(type.BaseType).Prepend(type);

    private static string Names(IEnumerable<ISymbol> members) =>
        string.Join(", ", members.Select(member => member.Name).Order(StringComparer.Ordinal));
}
