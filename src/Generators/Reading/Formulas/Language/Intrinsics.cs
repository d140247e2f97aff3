using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The library methods that have rules, in groups that move values in the same way.</summary>
internal enum Intrinsic
{
    None,

    /// <summary>A function of numbers, from <c>Math</c> or the like.</summary>
    Function,

    /// <summary>A function of another library, for which ours stands in where it meets the variables.</summary>
    Namesake,

    /// <summary>A conversion between numbers that is spelt as a call.</summary>
    Conversion,

    /// <summary>The same memory, or a part of it, as a span.</summary>
    Slice,
    Size,

    /// <summary>A new array with the same elements.</summary>
    Duplicate,

    /// <summary>Clears, fills or reverses its first operand.</summary>
    Rewrite,

    /// <summary>Copies its first operand into the next array or span.</summary>
    Copy,

    /// <summary>A function of <c>TensorPrimitives</c>, which gives a real or writes its last operand.</summary>
    Tensor,

    /// <summary>A method of <c>MatrixMath</c>, which overwrites one of its spans.</summary>
    Matrix,

    /// <summary>Adds to a list, or clears it.</summary>
    List,

    /// <summary>An operator of LINQ that gives a sequence.</summary>
    Stage,

    /// <summary>An operator of LINQ that runs its sequence.</summary>
    Terminal,

    /// <summary>The content of a nullable value, or a default.</summary>
    Unwrap,

    /// <summary><c>ArgumentNullException.ThrowIfNull</c> of an object.</summary>
    NullCheck,

    /// <summary><c>GetType</c> of an object of the project's.</summary>
    TypeOf,

    /// <summary>What a stand-in says beyond C#.</summary>
    Mark,
}

/// <summary>Tells which calls have a rule. The analysis and the reader both go by this, so they cannot disagree.</summary>
internal static class Intrinsics
{
    public static Intrinsic Of(IMethodSymbol method, IOperation[] operands, Func<IOperation, ITypeSymbol?> typeOf)
    {
        var owner = method.ContainingType;
        if (owner.Name == "Marks" && StandIns.Declares(owner))
            return Intrinsic.Mark;

        if (method.IsInSource() && !method.IsMath())
            return Intrinsic.None;

        var types = operands.Select(operand => typeOf(Operands.Unwrapped(operand))).ToArray();
        return method switch
        {
            _ when IsConversion(method) => Intrinsic.Conversion,
            _ when IsFunction(method) => Intrinsic.Function,
            _ when Namesakes.Has(method) => Intrinsic.Namesake,
            _ when Library.IsQuery(method) => OfQuery(method),
            _ when owner.Is("System.Numerics.Tensors.TensorPrimitives") => TensorCalls.HasRule(method) ? Intrinsic.Tensor : Intrinsic.None,
            { Name: "ThrowIfNull" } when owner.Is("System.ArgumentNullException") && types[0] is { IsReferenceType: true } => Intrinsic.NullCheck,
            { Name: nameof(GetType) } when owner.SpecialType == SpecialType.System_Object
                && types[0] is { IsReferenceType: true } own && own.IsInSource() => Intrinsic.TypeOf,
            _ when owner.Is("Composable.MatrixMath") => Intrinsic.Matrix,
            { Name: "GetValueOrDefault" } when owner.IsNullable() => Intrinsic.Unwrap,
            { Name: "Add" or "Clear" } when owner.IsList() => Intrinsic.List,
            { Name: "AddRange" } when owner.IsList() => Intrinsic.List,
            { Name: "ToArray" } when owner.IsList() => Intrinsic.Terminal,
            _ when owner.IsSpan() || owner.Is("System.Array") || owner.Is("System.MemoryExtensions") => OfSpan(method, types),
            _ => Intrinsic.None,
        };
    }

    /// <summary>Whether it is a function of numbers that are all of one kind, with a rule.</summary>
    public static bool IsFunction(IMethodSymbol method) => (method.IsMath() || (method.IsStatic && method.ContainingType.Holds() == Kind.Integer))
        && method.Parameters.All(static parameter => parameter.RefKind == RefKind.None)
        && method.Parameters.Select(static parameter => parameter.Type.Holds()).Distinct().ToList() switch
        {
            [Kind.Integer] => method.Name is "Max" or "Min" && method.Parameters.Length == 2,
            [Kind.Real] => MathReader.HasRule(method),
            _ => false,
        };

    private static bool IsConversion(IMethodSymbol method) => method is { IsStatic: true, Parameters: [var from] }
        && method.ReturnType.IsReal() && from.Type.Holds() is Kind.Real or Kind.Integer
        && (method.ContainingType.IsReal() ? method.Name.StartsWith("Create", StringComparison.Ordinal) : method.ContainingType.Is("System.Convert"));

    private static Intrinsic OfSpan(IMethodSymbol method, ITypeSymbol?[] types)
    {
        if (types is not [var first, ..] || first.Element() is not { } element)
            return Intrinsic.None;

        // A letter for each further operand: an integer, an index or range, memory of the same elements, or anything else.
        string rest = string.Concat(types.Skip(1).Select(type => type.Holds() == Kind.Integer ? 'i'
            : type.Is("System.Range") || type.Is("System.Index") ? 'r'
            : type.Element().IsSame(element) && type.Rank() == first.Rank() ? 'm'
            : '?'));
        return (method.Name, rest) switch
        {
            ("AsSpan" or "Slice", "" or "i" or "r" or "ii") => Intrinsic.Slice,
            ("GetLength" or "GetUpperBound", "i") => Intrinsic.Size,
            ("ToArray" or "Clone", "") => Intrinsic.Duplicate,
            ("Clear" or "Reverse", "" or "ii") when first.Rank() == 1 || method.Name == "Clear" => Intrinsic.Rewrite,
            ("Fill", _) => Intrinsic.Rewrite,
            ("CopyTo", "m" or "mi") or ("Copy", "mi" or "imii") => Intrinsic.Copy,
            _ => Intrinsic.None,
        };
    }

    private static Intrinsic OfQuery(IMethodSymbol method)
    {
        // A letter for each parameter: a function, an integer, a sequence, or anything else.
        string form = string.Concat(method.OriginalDefinition.Parameters.Select(static parameter => parameter.Type switch
        {
            { TypeKind: TypeKind.Delegate } => 'f',
            { SpecialType: SpecialType.System_Int32 } => 'i',
            IArrayTypeSymbol or { Name: "IEnumerable" } => 's',
            _ => '?',
        }));
        return (method.Name, form) switch
        {
            ("Range", "ii") or ("Repeat", "?i") or ("Select" or "Where", "sf") or ("Zip", "ss" or "ssf") or ("Skip" or "Take", "si")
                or ("Reverse" or "AsEnumerable", "s") => Intrinsic.Stage,
            ("Sum" or "Average" or "Max" or "Min", "s" or "sf") when method.ReturnType.Holds() is Kind.Real or Kind.Integer => Intrinsic.Terminal,
            ("ToArray" or "ToList", "s") or ("First" or "Last" or "Count" or "Any", "s" or "sf") or ("All", "sf")
                or ("Aggregate", "s?f" or "sf") => Intrinsic.Terminal,
            _ => Intrinsic.None,
        };
    }
}
