using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>What a method without source may change, judged by its signature and by the conventions of .NET's own libraries.</summary>
internal static class Library
{
    /// <summary>In .NET's libraries, a method whose name starts so changes neither its receiver nor a collection that it is given.</summary>
    private static readonly string[] Readers =
    [
        "Get", "TryGet", "To", "As", "Is", "Has", "Contains", "IndexOf", "LastIndexOf", "Find", "BinarySearch", "Exists", "TrueForAll", "ForEach",
        "ConvertAll", "Equals", "ReferenceEquals", "Compare", "Sequence", "SetEquals", "Overlaps", "Peek", "TryPeek", "Clone", "Slice", "Count",
        "StartsWith", "EndsWith", "Cast", "Deconstruct", "Match", "CopyTo", "TryCopyTo", "op_",
    ];

    /// <summary>Whether it only writes a message, or throws. It may then look at what depends on the variables.</summary>
    public static bool Reports(IMethodSymbol method) => method.ReturnsVoid && IsOfRuntime(method)
        && (method.ContainingType.Name is "Console" or "Debug" or "Trace" || method.Name.StartsWith("ThrowIf", StringComparison.Ordinal));

    /// <summary>The same for a call, which may also be one on the console's own writers.</summary>
    public static bool Reports(IInvocationOperation call) =>
        Reports(call.TargetMethod)
            || (call is { TargetMethod.ReturnsVoid: true, Instance: IPropertyReferenceOperation writer } && IsOfConsole(writer.Property));

    public static bool IsOfConsole(ISymbol member) => member.ContainingType.Is("System.Console");

    /// <summary>Whether it may turn text into a real, and so bring back a number that has lost its derivative.</summary>
    public static bool ParsesText(IMethodSymbol method)
    {
        bool takesText = method.Parameters.Any(static one => IsText(one.Type) || one.Type.SpecialType == SpecialType.System_Object);
        var outputs = method.Parameters.Where(static one => one.RefKind == RefKind.Out).Select(static one => one.Type);
        var results = outputs.Append(method.OriginalDefinition.ReturnType);
        return takesText && results.Any(static type => type.IsReal() || type.SpecialType == SpecialType.System_Decimal);
    }

    /// <summary>Whether several threads may call it at once, whatever it changes.</summary>
    public static bool IsSynchronized(IMethodSymbol method) => Space(method) is "System.Threading" or "System.Collections.Concurrent";

    public static bool IsOfRuntime(ISymbol member) => !member.IsInSource() && IsSystem(Space(member));

    /// <summary>Whether the user vouches that it changes nothing.</summary>
    public static bool IsDeclaredPure(IMethodSymbol method) => new ISymbol?[] { method, method.AssociatedSymbol, method.ContainingType }
        .Any(static symbol => symbol?.FindAttribute("System.Diagnostics.Contracts.PureAttribute") is not null);

    /// <summary>Whether it may change the object that it is called on, or the memory behind such a struct.</summary>
    public static bool ChangesReceiver(IMethodSymbol method) => method switch
    {
        { MethodKind: MethodKind.PropertyGet } => false,
        _ when IsDeclaredPure(method) || Reports(method) => false,
        _ when !IsOfRuntime(method) || method.ContainingType.Is("System.Random") => true,
        _ when Space(method) == "System.Collections.Immutable" => method.ContainingType.ContainingType is not null && !IsReader(method),
        _ => !IsReader(method) && !method.ContainingType.Is("System.ReadOnlySpan") && !method.ContainingType.IsInert(),
    };

    /// <summary>Whether it may write into the object or the span that it is given.</summary>
    public static bool ChangesArgument(IParameterSymbol parameter)
    {
        var (method, type) = ((IMethodSymbol)parameter.ContainingSymbol, parameter.OriginalDefinition.Type);
        if (IsReadOnly(type) || IsDeclaredPure(method) || Reports(method) || method.MethodKind == MethodKind.PropertyGet)
            return false;
        if (!IsOfRuntime(method))
            return true;
        if (IsQuery(method) || type is ITypeParameterSymbol or { SpecialType: SpecialType.System_Object } || IsSource(parameter))
            return false;

        // What a reader is given to fill is its destination, which never comes first in a static method.
        bool isSubject = method.IsStatic && parameter.Ordinal == 0;
        if (isSubject)
            return !IsReader(method) && (method.ReturnsVoid || method.IsExtensionMethod || type.Is("System.Span"));

        bool onlyLooks = method.MethodKind == MethodKind.Constructor || (IsReader(method) && parameter.Ordinal == 0);
        return method.ReturnsVoid && method.MethodKind != MethodKind.Constructor
            || type.Is("System.Span") || type.Is("System.Memory") || (type is IArrayTypeSymbol && !onlyLooks);
    }

    /// <summary>Whether its result is an object that nobody else has, though that may hold others.</summary>
    public static bool MakesResult(IMethodSymbol method) => method.MethodKind == MethodKind.Constructor || (IsOfRuntime(method)
        && (method.Name is "Clone" or "GetEnumerator" or "GetRange" or "FindAll" or "ConvertAll" or "Split" or "Empty" or "get_Empty"
            || method.Name.StartsWith("To", StringComparison.Ordinal)
            || IsQueryThatMakes(method)));

    /// <summary>
    /// Whether it is a search, a test or a rounding, whose result is flat in the reals that it is given. It may then be given the variables.
    /// </summary>
    public static bool IsFlat(IMethodSymbol method) => IsOfRuntime(method)
        && method.Parameters.All(static parameter => parameter.RefKind == RefKind.None)
        && method.ReturnType.Holds() switch
        {
            Kind.Flag => IsSearch(method) || method.Parameters.All(static parameter => parameter.Type.IsReal() || StandIns.Covers(parameter.Type)),
            Kind.Integer => IsSearch(method),
            _ => method is { Name: "Round", Parameters: [_, { Type.TypeKind: TypeKind.Enum }] } && method.IsMath(),
        };

    private static bool IsSearch(IMethodSymbol method) =>
        method.Name is "BinarySearch" or "IndexOf" or "LastIndexOf" or "FindIndex" or "FindLastIndex" or "Contains" or "ContainsKey" or "Exists"
            or "TrueForAll" or "Count" or "Any" or "All" or "CompareTo" or "Equals" or "ToInt32" or "ILogB";

    public static bool IsQuery(IMethodSymbol method) => method.ContainingType.Is("System.Linq.Enumerable");

    private static bool IsQueryThatMakes(IMethodSymbol method) =>
        IsQuery(method) && method.OriginalDefinition.ReturnType is not ITypeParameterSymbol && method.Name is not ("AsEnumerable" or "Cast");

    private static bool IsSystem(string space) => space == "System" || space.StartsWith("System.", StringComparison.Ordinal);

    private static bool IsReader(IMethodSymbol method) => method.Name != "GetValueRefOrAddDefault" && method.Name != "GetOrAdd"
        && Array.Exists(Readers, start => method.Name.StartsWith(start, StringComparison.Ordinal));

    private static bool IsText(ITypeSymbol type) =>
        type.SpecialType == SpecialType.System_String || type.Element()?.SpecialType == SpecialType.System_Char;

    private static bool IsSource(IParameterSymbol parameter) =>
        parameter.Name.StartsWith("source", StringComparison.Ordinal) || parameter.Name == "src";

    private static bool IsReadOnly(ITypeSymbol type) => type.TypeKind == TypeKind.Delegate || type.IsInert() || type.IsReal() || (IsOfRuntime(type)
        && (type.Name is "IEnumerable" or "IComparer" or "IEqualityComparer" or "IFormatProvider" || type.Name.Contains("ReadOnly")));

    private static string Space(ISymbol member) => member.ContainingNamespace?.ToDisplayString() ?? "";
}
