using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>A field's first value: an expression, or a parameter of the primary constructor.</summary>
internal sealed record FieldStart(IFieldSymbol Field, IOperation? Value, IParameterSymbol? Parameter);

/// <summary>The source of a method, an accessor, an operator, a lambda or a constructor.</summary>
/// <param name="Method">The method as its body declares it.</param>
/// <param name="Body">Its statements, unless the compiler writes them.</param>
internal sealed record Callee(IMethodSymbol Method, IOperation? Body)
{
    /// <summary>The field that an accessor without a body reads or writes.</summary>
    public IFieldSymbol? Backing { get; init; }

    /// <summary>What a constructor assigns first.</summary>
    public FieldStart[] Starts { get; init; } = [];

    /// <summary>The constructor that a constructor then calls.</summary>
    public IMethodSymbol? Chained { get; init; }

    /// <summary>That call, unless the compiler writes it.</summary>
    public IInvocationOperation? Chain { get; init; }

    /// <summary>Whether it sees the locals of the method around it.</summary>
    public bool IsNested => Method.MethodKind is MethodKind.LocalFunction or MethodKind.AnonymousFunction;

    /// <summary>Whether it has a <c>this</c> of its own. The receiver of an extension member is a parameter.</summary>
    public bool HasThis => !Method.IsStatic && !IsNested && !Method.ContainingType.IsExtension;

    public IParameterSymbol[] Parameters => !Method.IsStatic && !IsNested && Method.ContainingType.ExtensionParameter is { } receiver
        ? [receiver, .. Method.Parameters]
        : [.. Method.Parameters];

    /// <summary>All its code, in the order in which it runs.</summary>
    public IEnumerable<IOperation> Code => Starts.Select(static start => start.Value).Append(Chain).Append(Body).OfType<IOperation>();

    /// <summary>What it returns, if its only <c>return</c> is its last statement.</summary>
    public IOperation? SoleResult => Body?.ChildOperations.LastOrDefault(static one => one is not ILocalFunctionOperation)
        is IReturnOperation { Kind: OperationKind.Return } exit && Returns(Body).Count() == 1 ? exit.ReturnedValue : null;

    private static IEnumerable<IOperation> Returns(IOperation operation) => operation switch
    {
        IReturnOperation => [operation],
        ILocalFunctionOperation or IAnonymousFunctionOperation => [],
        _ => operation.ChildOperations.SelectMany(Returns),
    };
}
