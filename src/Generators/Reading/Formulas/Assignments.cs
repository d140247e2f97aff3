using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Finds what a piece of C# writes to.</summary>
internal static class Assignments
{
    public static IOperation Root(IOperation operation) => operation.Parent is { } parent ? Root(parent) : operation;

    /// <summary>The expressions that one operation assigns or passes by reference.</summary>
    public static IEnumerable<IOperation> Of(IOperation operation) => operation switch
    {
        IAssignmentOperation assignment => Parts(assignment.Target),
        IIncrementOrDecrementOperation step => [step.Target],
        IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } argument => Parts(argument.Value),
        IVariableDeclaratorOperation { Symbol.RefKind: RefKind.Ref, Initializer.Value: var target } => [target],
        _ => [],
    };

    /// <summary>The locals and parameters that are assigned after their declaration, in whole or in a field.</summary>
    public static HashSet<ISymbol> Targets(IEnumerable<IOperation> code) => new(
        code.SelectMany(static part => part.DescendantsAndSelf()).SelectMany(Of).Select(Owner).OfType<ISymbol>(),
        SymbolEqualityComparer.Default);

    private static IEnumerable<IOperation> Parts(IOperation target) => target switch
    {
        ITupleOperation tuple => tuple.Elements.SelectMany(Parts),
        IDeclarationExpressionOperation declaration => Parts(declaration.Expression),
        _ => [target],
    };

    private static ISymbol? Owner(IOperation target) => target switch
    {
        IMemberReferenceOperation { Instance: { Type: { IsValueType: true } type } owner } when !type.IsSpan() => Owner(owner),
        IInlineArrayAccessOperation element => Owner(element.Instance),
        _ => Frame.LocalOf(target),
    };
}
