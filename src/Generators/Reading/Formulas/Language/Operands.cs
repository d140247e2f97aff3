using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The operands that C# evaluates before an operation, once each and in order, so that they can be read apart from it.</summary>
internal static class Operands
{
    public static IEnumerable<IOperation> Of(IOperation operation) => operation switch
    {
        IInvocationOperation call => [.. Receiver(call.Instance), .. call.Arguments.SelectMany(OfArgument)],
        IPropertyReferenceOperation read => [.. Receiver(read.Instance), .. read.Arguments.SelectMany(OfArgument)],
        IFieldReferenceOperation read => Receiver(read.Instance),
        IImplicitIndexerReferenceOperation read => [.. Receiver(read.Instance), read.Argument],
        IObjectCreationOperation { Initializer: null } creation => creation.Arguments.SelectMany(OfArgument),
        IArrayCreationOperation { Initializer: { } listed } => Of(listed),
        IArrayInitializerOperation listed => listed.ElementValues.SelectMany(static one => one is IArrayInitializerOperation ? Of(one) : [one]),
        ICollectionExpressionOperation listed when !listed.Elements.OfType<ISpreadOperation>().Any() => listed.Elements,
        IConversionOperation cast => IsTargetTyped(cast.Operand) || cast.GetConversion().IsInlineArray ? Of(cast.Operand) : [cast.Operand],
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr } => [],
        ISimpleAssignmentOperation { IsRef: false } assignment => [.. Of(assignment.Target), assignment.Value],
        IInterpolatedStringOperation or IInterpolatedStringAdditionOperation => operation.ChildOperations.SelectMany(Of),
        IInterpolationOperation hole => [hole.Expression],
        IInterpolatedStringAppendOperation { Kind: OperationKind.InterpolatedStringAppendFormatted, AppendCall: IInvocationOperation call } =>
            [call.Arguments[0].Value],

        // A handler may skip its holes, which shows only if they assign.
        IInterpolatedStringHandlerCreationOperation handler when MaySkipAssignment(handler) => [],
        IInterpolatedStringHandlerCreationOperation handler => Of(handler.Content),
        IBinaryOperation or IUnaryOperation or IArrayElementReferenceOperation or IArrayCreationOperation or IThrowOperation or IIsTypeOperation
            or IRangeOperation or ITupleBinaryOperation => operation.ChildOperations,
        _ => Constructs.IsStackAllocation(operation) ? operation.ChildOperations.Where(static one => one.Syntax != one.Parent!.Syntax) : [],
    };

    /// <summary>A call's receiver, if it has one, and then its arguments in the order of their parameters.</summary>
    public static IOperation[] InOrder(IInvocationOperation call) =>
        [.. call.Arguments.OrderBy(static one => one.Parameter?.Ordinal).Select(static one => one.Value).Prepend(call.Instance).OfType<IOperation>()];

    /// <summary>The array, list or query that a conversion hands on as one of its interfaces, or as an <c>Array</c>.</summary>
    public static IOperation Unwrapped(IOperation operand) =>
        operand is IConversionOperation { IsImplicit: true, OperatorMethod: null, Operand.Type: not null } cast
        && cast.GetConversion() is { IsReference: true } or { IsIdentity: true } or { IsBoxing: true }
            ? Unwrapped(cast.Operand)
            : operand;

    /// <summary>Whether the expression has no type but the one that it is converted to.</summary>
    public static bool IsTargetTyped(IOperation operation) => operation is ICollectionExpressionOperation
        || operation.Syntax is ImplicitObjectCreationExpressionSyntax
        || Constructs.IsStackAllocation(operation);

    private static bool MaySkipAssignment(IInterpolatedStringHandlerCreationOperation handler) =>
        (handler.HandlerCreationHasSuccessParameter || handler.HandlerAppendCallsReturnBool)
        && handler.Content.Descendants().SelectMany(Assignments.Of).Any();

    /// <summary>A struct's variable stays in the text, since the member may change it.</summary>
    private static IEnumerable<IOperation> Receiver(IOperation? instance) => instance switch
    {
        null or IInstanceReferenceOperation or IConditionalAccessInstanceOperation => [],
        { Type: { } type } when (type.IsMutableStruct() || type is ITypeParameterSymbol) && Assignments.IsVariable(instance) => Of(instance),
        _ => [instance],
    };

    private static IEnumerable<IOperation> OfArgument(IArgumentOperation argument) => argument switch
    {
        { ArgumentKind: ArgumentKind.DefaultValue } => [],
        { ArgumentKind: ArgumentKind.ParamArray or ArgumentKind.ParamCollection } => Of(argument.Value),
        { Value: IInterpolatedStringHandlerCreationOperation } => Of(argument.Value),
        { Parameter.RefKind: not RefKind.None } when Assignments.IsVariable(argument.Value) => Of(argument.Value),
        _ => [argument.Value],
    };
}
