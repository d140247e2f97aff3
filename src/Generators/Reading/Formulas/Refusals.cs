using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Why derivatives cannot pass through a piece of C#, and what to write in its place.</summary>
internal sealed record Refusal(SyntaxNode Place, string Reason);

/// <summary>The refusals that are given in several places.</summary>
internal static class Refusals
{
    /// <summary>The reason for code that does not compile without the generators, which may compile with them.</summary>
    public const string Broken =
        "it has a compile error, or uses a member that a generator writes. Mend the error, or find that value outside the formula";

    public static bool IsBroken(IOperation operation) => operation is IInvalidOperation || operation.Type?.TypeKind == TypeKind.Error;

    public static Refusal Conversion(SyntaxNode cast) =>
        new(cast, "this conversion loses the derivative. Keep a number as a double, and do not cast a box back to its struct");

    public static Refusal Operator(SyntaxNode place) => new(place, "this operator has no derivative. Use +, -, * and / on real numbers");

    public static Refusal Unknown(IOperation operation) =>
        new(operation.Syntax, "this C# is newer than the generator. Move it into a method that does not take the variables");

    public static Refusal ForeignWrite(SyntaxNode target) => new(
        target,
        "what depends on the variables can be kept only in a method's own locals, and in the arrays, lists and objects that it makes. "
            + "Use one of those");

    public static Refusal Mixed(SyntaxNode place) => new(
        place,
        "this holds the variables, and shares a local or a field with the model's own object or one of another kind. Start from a copy of that");

    public static Refusal HiddenDelegate(SyntaxNode place) =>
        new(place, "this delegate hides its code. Call a method by name, or make the delegate in the row");

    public static Refusal Captured(SyntaxNode place, string name) => new(
        place, $"'{name}' depends on the variables, and code without derivatives captures it or refers to it. Give that code a local of its own");

    public static Refusal NoRule(SyntaxNode place, IMethodSymbol method) => new(place, Reason(method));

    public static Refusal Of(IOperation operation) => operation switch
    {
        _ when IsBroken(operation) => new(operation.Syntax, Broken),
        _ when Constructs.Of(operation) == Treatment.Unknown => Unknown(operation),

        ISimpleAssignmentOperation { IsRef: true } => new(operation.Syntax, "a reference that is moved has no derivative. Use an index"),
        IBinaryOperation { OperatorMethod.IsImplicitlyDeclared: true } =>
            new(operation.Syntax, "records that hold the variables cannot be compared whole. Compare their members"),
        IAssignmentOperation assignment => ForeignWrite(assignment.Target.Syntax),
        IIncrementOrDecrementOperation step => ForeignWrite(step.Target.Syntax),
        IConversionOperation cast => Operands.IsTargetTyped(cast.Operand) ? Of(cast.Operand) : Conversion(operation.Syntax),
        IBinaryOperation or IUnaryOperation or ITupleBinaryOperation => Operator(operation.Syntax),
        IInvocationOperation { TargetMethod.MethodKind: MethodKind.DelegateInvoke } or IDelegateCreationOperation or IAnonymousFunctionOperation =>
            HiddenDelegate(operation.Syntax),
        _ => new(operation.Syntax, Reason(operation)),
    };

    private static string Reason(IOperation operation) => operation switch
    {
        IInvocationOperation { TargetMethod: var method } => Reason(method),
        ITranslatedQueryOperation => "a query expression has no derivative rule. Write it with Select and Where, or as a loop",
        IObjectCreationOperation or IAnonymousObjectCreationOperation or IWithOperation or IArrayCreationOperation
            or ICollectionExpressionOperation or IInlineArrayAccessOperation =>
            "derivatives do not pass through this type. Keep such values in locals, tuples, arrays, lists, or your own structs and classes",
        ITryOperation or IUsingOperation or IUsingDeclarationOperation or ILockOperation or IBranchOperation or ILabeledOperation =>
            "derivatives do not pass through try, using, lock or goto. Use 'if' and loops, or move it into a method that does not take the variables",
        IVariableDeclarationGroupOperation =>
            "a pointer, an anonymous type or a reference that is moved cannot stand beside the variables. Use a span, a tuple or an index",
        IImplicitIndexerReferenceOperation => "an index from the end or a range has a rule only on arrays, spans and lists. Use integers",
        IPatternOperation => "this pattern has no derivative rule. Use indices and comparisons",
        _ => "derivatives pass through real arithmetic, locals, spans, your own types, conditionals, loops and calls. Rewrite it with those",
    };

    private static string Reason(IMethodSymbol method) => method switch
    {
        _ when Library.IsQuery(method) => $"LINQ's '{method.Name}' has no derivative rule here. Write it as a loop",
        _ when method.IsMath() => $"'{method.ToDisplayString()}' has no derivative rule. "
            + "Use a function that docs/reference/formulas.md lists, or give it one with [DerivativeOf]",
        _ when method.IsInSource() && method.IsOverridable() => $"the code of '{method.Name}' is not known, since the object's class is not. "
            + "Hold it by its own sealed type, or by an internal one without generic heirs, and not by a type parameter of the model",
        _ when method.IsInSource() => $"'{method.Name}' has no derivative rule, and no body to read. Write its formula in a method of your own",
        _ when method.Parameters.Any(static parameter => parameter.Type.TypeKind == TypeKind.Delegate) =>
            $"'{method.Name}' has no derivative rule, and no source in this project. For a root use Roots.Find, and for an integral write a loop",
        _ => $"'{method.Name}' has no derivative rule, and no source in this project. "
            + (method.IsStatic && SlopeRules.Reals(method).Length > 0 && SlopeRules.Width(method.ReturnType) > 0
                ? "Give it one with [DerivativeOf]. A library's own rule counts only if it is not private"
                : "Write it with loops and the functions of Math or StableMath"),
    };
}
