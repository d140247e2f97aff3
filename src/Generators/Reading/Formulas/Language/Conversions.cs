using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The ways in which a value changes its type, short of an operator that somebody declares.</summary>
internal enum Cast
{
    Same,

    /// <summary>Between reals, whole numbers, <c>decimal</c> and enums.</summary>
    Number,

    /// <summary>Between tuples, item by item.</summary>
    Items,

    /// <summary>Into, out of or between nullable values.</summary>
    Nullable,

    /// <summary>The same object as a base class or an interface, or the same memory as a span.</summary>
    Up,

    /// <summary>The same object as a type that it may not have.</summary>
    Down,

    /// <summary>Any other, such as boxing. Only plain code makes it.</summary>
    Plain,
}

/// <summary>Classes conversions by their two types, since a generic method's own conversions know only its type parameters.</summary>
internal static class Conversions
{
    /// <param name="project">The compilation.</param>
    /// <param name="from">The value's type. Null stands for an expression that takes the other.</param>
    /// <param name="to">The type that it gets.</param>
    public static Cast Classify(Project project, ITypeSymbol? from, ITypeSymbol? to)
    {
        if (from is null || to is null || from.IsSame(to) || from.IsVoid())
            return Cast.Same;
        if (from.IsValueType && to.IsValueType && (from.IsNullable() || to.IsNullable()))
            return Cast.Nullable;
        if (from.IsTupleType && to.IsTupleType && project.Parts(from).Length == project.Parts(to).Length)
            return Cast.Items;
        if (IsNumeric(from) && IsNumeric(to))
            return Cast.Number;
        if (to.IsSpan() && from.Element().IsSame(to.Element()))
            return Cast.Up;
        if (from.TypeKind == TypeKind.Dynamic || to.TypeKind == TypeKind.Dynamic)
            return Cast.Plain;

        return project.Compilation.ClassifyConversion(from, to) switch
        {
            { IsIdentity: true } => Cast.Same,
            { IsReference: true, IsImplicit: var isImplicit } => isImplicit ? Cast.Up : Cast.Down,
            _ => Cast.Plain,
        };
    }

    /// <summary>Whether every value of one type is also one of another.</summary>
    public static bool IsUp(Project project, ITypeSymbol from, ITypeSymbol to) => Classify(project, from, to) is Cast.Same or Cast.Up;

    private static bool IsNumeric(ITypeSymbol type) => type.IsReal() || (type.IsInert() && type.IsValueType);
}
