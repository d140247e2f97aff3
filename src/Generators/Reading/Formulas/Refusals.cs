using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Says what to write in place of an operation that has no derivative rule.</summary>
internal static class Refusals
{
    public static NotDifferentiableException Conversion(SyntaxNode cast) =>
        new(cast.GetLocation(), "this conversion loses the derivative. Keep the value as a double");

    public static NotDifferentiableException Of(IOperation operation) => operation switch
    {
        IAssignmentOperation assignment => ForeignWrite(assignment.Target.Syntax),
        IIncrementOrDecrementOperation step => ForeignWrite(step.Target.Syntax),
        IConversionOperation when !NotDifferentiableException.IsBroken(operation) => Conversion(operation.Syntax),
        _ => new(operation, Reason(operation))
        {
            IsAboutWrite = operation is IObjectCreationOperation or IWithOperation or IDelegateCreationOperation or IArrayCreationOperation
                or IInvocationOperation { TargetMethod.MethodKind: MethodKind.DelegateInvoke },
        },
    };

    public static NotDifferentiableException ForeignWrite(SyntaxNode target) => new(
        target.GetLocation(),
        "what depends on the variables can be kept only in a method's own locals, and in scratch of doubles from stackalloc or new. "
            + "Use one of those")
    {
        IsAboutWrite = true,
    };

    private static string Reason(IOperation operation) => operation switch
    {
        _ when operation.ChildOperations.Append(operation).Any(static part => part.Type.Is("System.Numerics.Complex")) =>
            "derivatives do not pass through Complex. Keep the real and imaginary parts in two doubles, or in your own structs",
        IInvocationOperation { TargetMethod.MethodKind: MethodKind.DelegateInvoke }
            or IDelegateCreationOperation or IAnonymousFunctionOperation =>
            "this delegate hides its code. Call a method by name, or make the delegate in the row and do not reassign it",
        IInvocationOperation { TargetMethod: var method } when method.ContainingType.Is("System.Linq.Enumerable") =>
            $"LINQ's '{method.Name}' has no derivative rule here. Write it as a loop",
        IInvocationOperation { TargetMethod: var method } when IsMath(method.ContainingType) =>
            $"'{method.ToDisplayString()}' has no derivative rule. Use the functions that have one, which docs/formulas.md lists",
        IInvocationOperation { TargetMethod: var method } =>
            $"'{method.Name}' has no derivative rule, and no source in this project. "
            + "Write it with loops and the functions of Math or StableMath",
        IObjectCreationOperation or IAnonymousObjectCreationOperation or IWithOperation
            or IArrayCreationOperation or ICollectionExpressionOperation =>
            "derivatives do not pass through this type. Keep such values in locals, tuples, your own structs, or scratch of doubles",
        IBinaryOperation or IUnaryOperation => "this operator has no derivative. Use +, -, * and / on real numbers",
        ITryOperation or IUsingOperation or IUsingDeclarationOperation or ILockOperation or IBranchOperation or ILabeledOperation =>
            "derivatives do not pass through try, using, lock or goto. "
            + "Use 'if' and loops, or move it into a method that does not take the variables",
        _ => "derivatives pass through real arithmetic, locals, tuples, spans, conditionals, loops and calls. Rewrite it with those",
    };

    private static bool IsMath(ITypeSymbol type) => type.Is("System.Math") || type.Is("System.MathF");
}
