using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Tells which statements can be read one by one, and which must be copied whole.</summary>
/// <remarks>
/// A statement without a rule is copied. If it jumps out of itself, or declares what the generated code cannot hold, it is a
/// <i>fault</i> of the statement around it, which is then copied in turn. A method whose body has a fault can only be called.
/// </remarks>
internal sealed class Structure
{
    private readonly Dictionary<IOperation, IOperation?> _causes = [];

    /// <summary>Whether code jumps to somewhere outside itself.</summary>
    public static bool JumpsOut(IOperation code) => JumpsOut(code, code.Syntax);

    /// <summary>What keeps a statement from being read by its rule.</summary>
    public IOperation? WhyCopied(IOperation statement)
    {
        if (!_causes.TryGetValue(statement, out var cause))
        {
            cause = HasRule(statement) ? Nested(statement).Select(Fault).FirstOrDefault(static one => one is not null) : statement;
            _causes[statement] = cause;
        }

        return cause;
    }

    private static bool JumpsOut(IOperation operation, SyntaxNode extent) => operation switch
    {
        ILocalFunctionOperation or IAnonymousFunctionOperation => false,
        IReturnOperation => true,
        IBranchOperation { BranchKind: BranchKind.GoTo } jump =>
            jump.Target.DeclaringSyntaxReferences is not [var label, ..] || !extent.Contains(label.GetSyntax()),
        IBranchOperation jump => jump.GetCorrespondingOperation() is not { } target || !extent.Contains(target.Syntax),
        _ => operation.ChildOperations.Any(child => JumpsOut(child, extent)),
    };

    private static bool HasRule(IOperation statement) => statement switch
    {
        IBranchOperation jump => jump.BranchKind != BranchKind.GoTo,
        IForEachLoopOperation loop => !loop.IsAsynchronous && loop.Locals.All(static local => CanHold(local.Type))
            && loop.Collection.Type?.TypeKind != TypeKind.Dynamic,
        IVariableDeclarationGroupOperation group => group.Declarations.SelectMany(static one => one.Declarators).All(CanDeclare),
        _ => Constructs.Of(statement) == Treatment.Read,
    };

    private static bool CanDeclare(IVariableDeclaratorOperation declarator) => CanHold(declarator.Symbol.Type)
        && (declarator.Symbol.RefKind == RefKind.None || !Assignments.Root(declarator).Descendants().Any(
            part => part is ISimpleAssignmentOperation { IsRef: true } moved && Assignments.LocalOf(moved.Target).IsSame(declarator.Symbol)));

    private static bool CanHold(ITypeSymbol type) => type switch
    {
        IArrayTypeSymbol array => CanHold(array.ElementType),
        INamedTypeSymbol named => named is not { IsAnonymousType: true, TypeKind: TypeKind.Class } && named.TypeArguments.All(CanHold),
        _ => type is not (IPointerTypeSymbol or IFunctionPointerTypeSymbol),
    };

    private static IEnumerable<IOperation> Nested(IOperation statement) => statement switch
    {
        IBlockOperation block => block.Operations,
        IForLoopOperation loop => [.. loop.Before, loop.Body],
        ILoopOperation loop => [loop.Body],
        IConditionalOperation branch => branch.ChildOperations.Skip(1),
        ISwitchOperation choice => choice.Cases.SelectMany(static section => section.Body),
        _ => [],
    };

    private IOperation? Fault(IOperation statement) => WhyCopied(statement) is { } cause
        && (Declares(statement) || JumpsOut(statement))
            ? cause
            : null;

    private static bool Declares(IOperation? statement) =>
        statement is IVariableDeclarationGroupOperation or IUsingDeclarationOperation
        || (statement is ILabeledOperation label && Declares(label.Operation));
}
