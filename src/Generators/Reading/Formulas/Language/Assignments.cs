using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Finds the variables of a piece of C#, and which of them it writes.</summary>
internal static class Assignments
{
    public static IOperation Root(IOperation operation) => operation.Parent is { } parent ? Root(parent) : operation;

    public static ISymbol? LocalOf(IOperation? operation) =>
        (operation as ILocalReferenceOperation)?.Local ?? (ISymbol?)(operation as IParameterReferenceOperation)?.Parameter;

    /// <summary>Whether it is a parameter of a primary constructor that is kept in a field of <c>this</c>.</summary>
    public static bool IsCaptured(IOperation operation) =>
        operation is IParameterReferenceOperation read && read.Parameter.CaptureField() is not null;

    /// <summary>The type of a variable, or of what a getter gives.</summary>
    public static ITypeSymbol TypeOf(ISymbol variable) => variable switch
    {
        ILocalSymbol local => local.Type,
        IFieldSymbol field => field.Type,
        IMethodSymbol getter => getter.ReturnType,
        _ => ((IParameterSymbol)variable).Type,
    };

    /// <summary>The expressions that one operation assigns or passes by reference.</summary>
    public static IEnumerable<IOperation> Of(IOperation operation) => operation switch
    {
        IAssignmentOperation assignment => Parts(assignment.Target),
        IIncrementOrDecrementOperation step => [step.Target],
        IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } argument => Parts(argument.Value),
        IVariableDeclaratorOperation { Symbol.RefKind: RefKind.Ref, Initializer.Value: var target } => [target],
        IAddressOfOperation address => [address.Reference],
        _ => [],
    };

    /// <summary>The local or parameter that holds a variable in itself, and not behind a reference.</summary>
    public static ISymbol? Owner(IOperation target) => target switch
    {
        IMemberReferenceOperation { Instance: { Type.IsReferenceType: false } owner } when !owner.Type.IsSpan() => Owner(owner),
        IInlineArrayAccessOperation element => Owner(element.Instance),
        _ => LocalOf(target),
    };

    /// <summary>Whether the expression is a variable, of which a reference can be taken, and not just a value.</summary>
    public static bool IsVariable(IOperation operation) => operation switch
    {
        { ConstantValue.HasValue: true } => false,
        ILocalReferenceOperation or IParameterReferenceOperation or IDeclarationExpressionOperation or IDiscardOperation => true,
        IInstanceReferenceOperation => operation.Type is { IsReferenceType: false },
        IFieldReferenceOperation { Instance: { Type.IsReferenceType: false } owner } => IsVariable(owner),
        IFieldReferenceOperation => true,
        IInlineArrayAccessOperation element => IsVariable(element.Instance),
        IArrayElementReferenceOperation element => !element.Indices[0].Type.Is("System.Range"),
        IConditionalOperation choice => choice.IsRef,
        _ => ReturnedReference(operation) != RefKind.None,
    };

    /// <summary>Whether a variable cannot be written here, so that a method that might change it is given a copy.</summary>
    public static bool IsReadOnly(IOperation variable, IMethodSymbol within) => variable switch
    {
        IParameterReferenceOperation { Parameter: var parameter } when parameter.CaptureField() is not null =>
            !IsInitializing(within) && parameter.ContainingType.IsValueType && IsReadOnlyMember(within),
        _ when LocalOf(variable) is { } local => IsReadOnly(local),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => IsReadOnlyMember(within),
        IFieldReferenceOperation { Field.IsReadOnly: true } field => !(IsInitializing(within) && field.Instance is IInstanceReferenceOperation),
        IFieldReferenceOperation { Instance: { Type.IsReferenceType: false } owner } => IsReadOnly(owner, within),
        _ => ReturnedReference(variable) == RefKind.RefReadOnly,
    };

    /// <summary>The variable of a <c>foreach</c> or a <c>using</c> cannot be assigned, but C# lets its methods change it.</summary>
    public static bool IsReadOnly(ISymbol local) =>
        local is ILocalSymbol { RefKind: RefKind.RefReadOnly } or IParameterSymbol { RefKind: RefKind.In or RefKind.RefReadOnlyParameter };

    public static bool IsReadOnlyMember(IMethodSymbol method) => !IsInitializing(method) && (method.IsReadOnly || method.ContainingType.IsReadOnly);

    private static bool IsInitializing(IMethodSymbol method) => method is { MethodKind: MethodKind.Constructor } or { IsInitOnly: true };

    private static RefKind ReturnedReference(IOperation operation) => operation switch
    {
        IInvocationOperation call => call.TargetMethod.RefKind,
        IPropertyReferenceOperation read => read.Property.RefKind,
        IImplicitIndexerReferenceOperation { IndexerSymbol: IPropertySymbol indexer } => indexer.RefKind,
        _ => RefKind.None,
    };

    private static IEnumerable<IOperation> Parts(IOperation target) => target switch
    {
        ITupleOperation tuple => tuple.Elements.SelectMany(Parts),
        IDeclarationExpressionOperation declaration => Parts(declaration.Expression),
        _ => [target],
    };
}
