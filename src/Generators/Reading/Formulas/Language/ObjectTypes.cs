using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Composable.Generators.Reading.Formulas;

/// <summary>An item of a tuple, a field of a struct, or one of the two halves of a nullable value.</summary>
internal readonly record struct Part(string Name, ITypeSymbol Type, IFieldSymbol? Field);

/// <summary>Tuples, nullable values and the project's structs and classes, as lists of fields.</summary>
internal static class ObjectTypes
{
    /// <summary>The positions of a nullable value's parts.</summary>
    public const int HasValue = 0, Content = 1;

    /// <summary>The one struct whose parts are properties, since .NET hides its fields.</summary>
    public const string Complex = "System.Numerics.Complex";

    /// <summary>Only a struct that contains itself, which is a compile error, nests more deeply.</summary>
    private const int DeepestStruct = 12;

    /// <summary>Whether a value of the type is no more than its parts.</summary>
    public static bool HasParts(this ITypeSymbol? type) => type is { IsTupleType: true }
        || type.IsNullable()
        || (type is { TypeKind: TypeKind.Struct } && (StandIns.Covers(type) || (type.ShowsFields() && IsFinite(type, 0))));

    /// <summary>Whether an object of the class is no more than its fields.</summary>
    public static bool IsOwnClass(this ITypeSymbol? type) =>
        type is { TypeKind: TypeKind.Class, IsAnonymousType: false, SpecialType: SpecialType.None } && type.Lineage().All(ShowsFields);

    /// <summary>Whether a copy of an object of the class is as good as the object: it has no heirs, and nothing changes its fields.</summary>
    public static bool IsValueLike(this Project project, ITypeSymbol type) => type.IsOwnClass() && project.CanName(type)
        && (type.IsSealed || project.Dispatch.Heirs(type).Count == 1)
        && type.Lineage().SelectMany(Fields).All(field => (field.Type.IsValueType || field.Type.IsInert())
            && (field.IsReadOnly || (field.Name is ['<', .., '>', 'P'] && project.Sources.IsNeverAssigned(field))));

    public static Part[] Parts(this Project project, ITypeSymbol type) => type switch
    {
        INamedTypeSymbol { IsTupleType: true } tuple => [.. tuple.TupleElements.Select(static item => new Part(item.Name, item.Type, item))],
        _ when type.IsNullable() => [new Part("HasValue", project.Flag, null), new Part("", type.Underlying(), null)],
        _ when type.Is(Complex) => [new Part("Real", project.Real, null), new Part("Imaginary", project.Real, null)],
        _ => [.. type.Fields().Select(static field => new Part(field.UserName(), field.Type, field))],
    };

    /// <summary>The instance fields that a type itself declares.</summary>
    public static IFieldSymbol[] Fields(this ITypeSymbol type) =>
        [.. type.GetMembers().OfType<IFieldSymbol>().Where(static field => !field.IsStatic)];

    /// <summary>Which part of its struct or tuple a field is, or −1 for the rest of a long tuple.</summary>
    public static int Position(this IFieldSymbol field)
    {
        static string Key(IFieldSymbol one) => (one.CorrespondingTupleField ?? one).Name;
        var owner = field.ContainingType;
        return Array.FindIndex(owner.IsTupleType ? [.. owner.TupleElements] : owner.Fields(), one => Key(one) == Key(field));
    }

    /// <summary>The name of the field, or of the property or parameter that it keeps.</summary>
    public static string UserName(this IFieldSymbol field) =>
        field.Name is ['<', ..] ? field.Name.Split('<', '>')[1].Split('.')[^1] : field.Name;

    public static IFieldSymbol? BackingField(this IPropertySymbol property) =>
        property.ContainingType.GetMembers($"<{property.Name}>k__BackingField").OfType<IFieldSymbol>().FirstOrDefault()
        ?? property.ContainingType.GetMembers().OfType<IFieldSymbol>().FirstOrDefault(field => field.AssociatedSymbol.IsSame(property));

    /// <summary>The field in which C# keeps a parameter of a primary constructor, if a member uses that.</summary>
    public static IFieldSymbol? CaptureField(this IParameterSymbol parameter) =>
        parameter.ContainingSymbol is IMethodSymbol constructor && constructor.IsPrimary()
            ? Array.Find(parameter.ContainingType.Fields(), field => field.Name == $"<{parameter.Name}>P")
            : null;

    public static bool IsPrimary(this IMethodSymbol method) => method.MethodKind == MethodKind.Constructor
        && method.DeclaringSyntaxReferences.Any(static reference => reference.GetSyntax() is TypeDeclarationSyntax);

    /// <summary>The field that is all there is to a member: itself, a captured parameter's, or that of a property without code.</summary>
    public static IFieldSymbol? FieldBehind(this Project project, ISymbol member) => member switch
    {
        IFieldSymbol { IsFixedSizeBuffer: false } field => field,
        IParameterSymbol parameter => parameter.CaptureField(),
        IPropertySymbol property when !property.IsOverridable() && !HasCode(project, property) && property.IsInSource() => property.BackingField(),
        _ => null,
    };

    /// <summary>Whether the object's own type decides which code a use of the member runs.</summary>
    public static bool IsOverridable(this ISymbol member) =>
        member is { IsVirtual: true } or { IsAbstract: true } or { IsOverride: true, IsSealed: false } && !member.ContainingType.IsSealed;

    private static bool HasCode(Project project, IPropertySymbol property) =>
        new[] { property.GetMethod, property.SetMethod }.Any(accessor => accessor is not null && project.Body(accessor) is not null);

    private static bool ShowsFields(this ITypeSymbol type) => type.IsInSource()
        && type.Fields().All(static field => field is { IsFixedSizeBuffer: false, RefKind: RefKind.None })
        && (type.IsReferenceType || !type.GetMembers().OfType<IEventSymbol>().Any(static one => !one.IsStatic))
        && type.FindAttribute("System.Runtime.CompilerServices.InlineArrayAttribute") is null
        && type.Fields().All(static field => field.FindAttribute("System.Runtime.InteropServices.FieldOffsetAttribute") is null);

    private static bool IsFinite(ITypeSymbol type, int depth) => type.TypeKind != TypeKind.Struct || !(type.IsInSource() || type.IsTupleType)
        || (depth < DeepestStruct && type.Fields().All(field => IsFinite(field.Type, depth + 1)));
}
