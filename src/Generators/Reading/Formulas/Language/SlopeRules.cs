using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Finds the methods that are marked <c>[DerivativeOf]</c>, in the project and in the libraries that it refers to.</summary>
internal sealed class SlopeRules(Compilation compilation)
{
    /// <summary>Where a library's build puts public copies of its rules.</summary>
    public const string Exports = "ComposableSlopes";

    // The compiler keeps a referenced assembly's symbol from one edit to the next, so each is read once.
    private static readonly ConditionalWeakTable<IAssemblySymbol, List<(IMethodSymbol Rule, IMethodSymbol Method)>> Cache = new();

    private IEnumerable<IAssemblySymbol> Assemblies => compilation.SourceModule.ReferencedAssemblySymbols.Prepend(compilation.Assembly);

    /// <summary>The project's own come first, and so win.</summary>
    private List<(IMethodSymbol Rule, IMethodSymbol Method)> All => field ??=
        [.. Assemblies.SelectMany(static assembly => Cache.GetValue(assembly, Read))];

    /// <summary>The method whose slope a rule gives, or else what is wrong with the rule.</summary>
    public static (IMethodSymbol? Method, string? Fault) Resolve(IMethodSymbol rule)
    {
        var attribute = rule.FindAttribute(KnownTypes.DerivativeOf)!;
        if (attribute.Positional(0) is not INamedTypeSymbol { TypeKind: not TypeKind.Error } owner || attribute.Positional(1) is not string name)
            return (null, "it must name a type and one of its methods");

        if (rule.MethodKind == MethodKind.LocalFunction)
            return (null, "it must be a static method of a type, and not a local function");

        if (owner.IsGenericType)
            return (null, $"the methods of a generic type such as '{owner.Name}' cannot have rules. Call it from a method of another type");

        if (rule is not { IsStatic: true, IsGenericMethod: false, MethodKind: MethodKind.Ordinary }
            || rule.ContainingType is not { IsGenericType: false, IsExtension: false })
        {
            return (null, "it must be a static method, and neither it nor its type may be generic");
        }

        var named = owner.GetMembers(name).OfType<IMethodSymbol>().ToList();
        if (named.Find(one => one.Parameters.Select(Signature).SequenceEqual(rule.Parameters.Select(Signature))) is not { } method)
        {
            return (null, named.Count == 0
                ? $"'{owner.Name}' has no method '{name}'"
                : $"it must take the parameters of {string.Join(" or ", named.Select(static one => $"'{one.ToDisplayString()}'"))}");
        }

        int slopes = Width(method.ReturnType) * Reals(method).Length;
        bool takesNumbers = method.Parameters.All(static one => one.RefKind == RefKind.None && (IsDouble(one.Type) || one.Type.IsInert()));
        if (method is not { IsStatic: true, IsGenericMethod: false, RefKind: RefKind.None } || !takesNumbers || slopes == 0)
        {
            return (null,
                $"'{name}' must be a static method that returns a double, and takes doubles and perhaps integers, flags or enums, by value");
        }

        if (Width(rule.ReturnType) == slopes && rule.RefKind == RefKind.None)
            return Misordered(rule, method) is { } fault ? (null, fault) : (method, null);

        return slopes == 1
            ? (null, "it must return a double")
            : (null, $"it must return a tuple of {slopes} doubles, with the slope in each double parameter");
    }

    /// <summary>The positions of the parameters in which a method has slopes.</summary>
    public static int[] Reals(IMethodSymbol method) =>
        [.. method.Parameters.Where(static one => IsDouble(one.Type)).Select(static one => one.Ordinal)];

    /// <summary>How many doubles a result is made of, or 0 if it holds anything else.</summary>
    public static int Width(ITypeSymbol result) => result switch
    {
        INamedTypeSymbol { IsTupleType: true, TupleElements: { Length: > 1 } items } =>
            items.All(static item => IsDouble(item.Type)) ? items.Length : 0,
        _ => IsDouble(result) ? 1 : 0,
    };

    public IMethodSymbol? For(IMethodSymbol method) => method.IsStatic ? All.Find(one => one.Method.IsSame(method)).Rule : null;

    /// <summary>Places count and names do not, so the method's own names in another order are a slip.</summary>
    private static string? Misordered(IMethodSymbol rule, IMethodSymbol method)
    {
        string[] names = [.. method.Parameters.Select(static one => one.Name)], reals = [.. Reals(method).Select(place => names[place])];
        var slopes = rule.ReturnType is INamedTypeSymbol { IsTupleType: true } tuple ? tuple.TupleElements.Select(static item => item.Name) : [];
        return IsShuffled([.. rule.Parameters.Select(static one => one.Name)], names) ? Fault("parameters", names)
            : IsShuffled([.. slopes], reals) ? Fault("slopes", reals)
            : null;

        static bool IsShuffled(string[] given, string[] own) =>
            !given.SequenceEqual(own, StringComparer.OrdinalIgnoreCase)
            && new HashSet<string>(given, StringComparer.OrdinalIgnoreCase).SetEquals(own);

        string Fault(string what, string[] order) => $"its {what} must be in the order that '{method.Name}' has: {string.Join(", ", order)}";
    }

    private static bool IsDouble(ITypeSymbol type) => type.SpecialType == SpecialType.System_Double;

    private static string Signature(IParameterSymbol parameter) => $"{parameter.RefKind} {parameter.Type.FullName()}";

    /// <summary>A project's own rules are anywhere but among the copies, and a library's are only there.</summary>
    private static List<(IMethodSymbol Rule, IMethodSymbol Method)> Read(IAssemblySymbol assembly)
    {
        var members = assembly.GlobalNamespace.GetMembers().Where(member => (member.Name == Exports) != (assembly is ISourceAssemblySymbol));
        var types = members.SelectMany(Dispatch.TypesIn);
        return
        [
            .. from rule in types.SelectMany(static type => type.GetMembers()).OfType<IMethodSymbol>()
               where rule.IsStatic && rule.FindAttribute(KnownTypes.DerivativeOf) is not null
               let method = Resolve(rule).Method
               where method is not null
               select (rule, method),
        ];
    }
}
