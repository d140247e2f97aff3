using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Judges the project's methods by their source alone: which can be read, which are worth it, and which are too large to repeat.</summary>
internal sealed class Inlining(Project project)
{
    /// <summary>A helper of numbers with more operations than this is differentiated once. Below it a call costs more than it saves.</summary>
    private const int LargestOfNumbers = 400;

    /// <summary>The limit for one that takes memory or delegates, which is higher because all its callers then share one form of those.</summary>
    private const int Largest = 2500;

    private readonly Dictionary<Callee, int> _sizes = [];
    private readonly Dictionary<Callee, bool> _arithmetic = [];

    /// <summary>Why a method can only be called as it is, or null if it can be read.</summary>
    public Refusal? Fault(Callee callee) => callee switch
    {
        { Method.IsAsync: true } or { Method.IsIterator: true } =>
            new(callee.Body!.Syntax, $"'{callee.Method.Name}' is an iterator or is async. Write it as a method that fills a span"),
        { Method.RefKind: not RefKind.None, SoleResult: null } =>
            new(callee.Body!.Syntax, $"'{callee.Method.Name}' returns one of several references. Return the value"),
        { Body: { } body } when project.Structure.WhyCopied(body) is { } cause => Refusals.Of(cause),
        _ when Constructs.Of(callee.Method.MethodKind) != Treatment.Read => Refusals.Unknown(callee.Code.First()),
        _ => null,
    };

    public bool IsLarge(Callee callee)
    {
        bool takesNumbers = callee.Parameters.Select(static one => one.Type).Append(callee.Method.ReturnType).All(IsMadeOfNumbers);
        return Size(callee) > (takesNumbers ? LargestOfNumbers : Largest);
    }

    /// <summary>Whether it is small, and only computes with numbers. It is then read even for data, so that it becomes vector code.</summary>
    public bool IsArithmetic(Callee callee)
    {
        if (!_arithmetic.TryGetValue(callee, out bool isArithmetic))
        {
            // This is the answer for a method that calls itself.
            _arithmetic[callee] = false;
            isArithmetic = callee.Backing is null && Size(callee) <= LargestOfNumbers && Fault(callee) is null
                && callee.Parameters.Select(static one => one.Type).Append(callee.Method.ReturnType).All(IsSimple)
                && callee.Code.SelectMany(static code => code.DescendantsAndSelf()).All(IsArithmetic);
            _arithmetic[callee] = isArithmetic;
        }

        return isArithmetic;
    }

    private static IMethodSymbol? Called(IOperation operation) => operation switch
    {
        IInvocationOperation call => call.TargetMethod,
        IPropertyReferenceOperation read => read.Property.GetMethod,
        IObjectCreationOperation creation => creation.Constructor,
        IMethodReferenceOperation group => group.Method,
        _ => Operators.MethodOf(operation),
    };

    private bool IsMadeOfNumbers(ITypeSymbol type) => type.IsNumber() || type.IsVoid() || type is ITypeParameterSymbol
        || (type.HasParts() && project.Parts(type).All(part => IsMadeOfNumbers(part.Type)));

    private bool IsSimple(ITypeSymbol? type) => IsOpenNumbers(type) || type.IsVoid() || type.HasView() || project.IsHost(type)
        || (type is IArrayTypeSymbol { Rank: 1 } jagged && jagged.ElementType.HasView());

    /// <summary>Whether it is a number, or a struct of such that generated code can take apart.</summary>
    private bool IsOpenNumbers(ITypeSymbol? type) => type.IsNumber()
        || (type.HasParts() && !type.IsNullable() && project.CanAssemble(type!) && project.Parts(type!).All(part => IsOpenNumbers(part.Type)));

    private bool IsArithmetic(IOperation operation) => IsSimple(operation.Type) && Constructs.Of(operation) == Treatment.Read && operation switch
    {
        IFieldReferenceOperation read => project.CanName(read.Field) || read.ConstantValue.HasValue || read.Instance?.Type.HasParts() == true,
        IPropertyReferenceOperation read when project.FieldBehind(read.Property) is not null => project.CanName(read.Property),
        _ when Called(operation) is { } method => method.IsInSource() && project.Sources.Of(method) is { } callee
            ? IsArithmetic(callee)
            : Library.IsOfRuntime(method) || method.IsMath(),
        _ => true,
    };

    /// <summary>The number of operations once all small helpers are inlined.</summary>
    private int Size(Callee callee)
    {
        if (!_sizes.TryGetValue(callee, out int size))
        {
            // This is what a method adds where it calls itself.
            _sizes[callee] = 0;
            size = callee.Code.SelectMany(static code => code.DescendantsAndSelf()).Sum(
                part => Called(part) is { } method && project.Sources.Of(method) is { } inner && !IsLarge(inner) ? 1 + Size(inner) : 1);
            _sizes[callee] = size;
        }

        return size;
    }
}
