using System.Globalization;
using Composable.Generators.Derivatives;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Turns an expression into a term: a number, or a condition.</summary>
internal sealed class ExpressionReader(FormulaScope scope)
{
    private static readonly string[] MathTypes = ["System.Math", "System.MathF", "System.Double", "System.Single", "Composable.StableMath"];

    public static ISymbol? LocalOf(IOperation operation) => (operation as ILocalReferenceOperation)?.Local ?? (ISymbol?)(operation as IParameterReferenceOperation)?.Parameter;

    public static Term Binary(IOperation operation, BinaryOperatorKind kind, Term a, Term b) => kind switch
    {
        BinaryOperatorKind.Add => a + b,
        BinaryOperatorKind.Subtract => a - b,
        BinaryOperatorKind.Multiply => a * b,
        BinaryOperatorKind.Divide when IsReal(operation) => a / b,
        BinaryOperatorKind.LessThan => a < b,
        BinaryOperatorKind.LessThanOrEqual => a <= b,
        BinaryOperatorKind.GreaterThan => a > b,
        BinaryOperatorKind.GreaterThanOrEqual => a >= b,
        BinaryOperatorKind.Equals => Same(a, b),
        BinaryOperatorKind.NotEquals => !Same(a, b),
        BinaryOperatorKind.ExclusiveOr when IsFlag(operation) => !Same(a, b),
        BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.And when IsFlag(operation) => a & b,
        BinaryOperatorKind.ConditionalOr or BinaryOperatorKind.Or when IsFlag(operation) => a | b,
        _ => throw new NotDifferentiableException(operation, "this operator has no derivative. Use +, -, * and / on real numbers"),
    };

    public Term Read(IOperation operation) => operation switch
    {
        { ConstantValue.Value: bool flag } => flag ? scope.Graph.Always : !scope.Graph.Always,
        { ConstantValue.Value: not (null or string or char) and var number } => scope.Graph.Constant(Convert.ToDouble(number, CultureInfo.InvariantCulture)),
        _ when LocalOf(operation) is { } local && scope.Locals.TryGetValue(local, out var value) => value,
        _ when scope.Parameter(operation) is { } parameter => parameter,
        IConversionOperation { OperatorMethod: null } conversion when IsReal(conversion) || !IsReal(conversion.Operand) => Read(conversion.Operand),
        IUnaryOperation { OperatorMethod: null, OperatorKind: UnaryOperatorKind.Plus } unary => Read(unary.Operand),
        IUnaryOperation { OperatorMethod: null, OperatorKind: UnaryOperatorKind.Minus } unary => -Read(unary.Operand),
        IUnaryOperation { OperatorMethod: null, OperatorKind: UnaryOperatorKind.Not } unary => !Read(unary.Operand),
        IBinaryOperation { OperatorMethod: null } binary => Binary(binary, binary.OperatorKind, Read(binary.LeftOperand), Read(binary.RightOperand)),
        IConditionalOperation { WhenFalse: { } otherwise } choice => Read(choice.Condition).Choose(Read(choice.WhenTrue), Read(otherwise)),
        IIsPatternOperation test => Matches(Read(test.Value), test.Pattern),
        ISwitchExpressionOperation { Arms.IsEmpty: false } choice => Switch(Read(choice.Value), choice),
        IInvocationOperation call => Call(call),
        _ => throw new NotDifferentiableException(operation, "a formula has only real arithmetic, locals, fields, conditionals and calls. Rewrite it with those"),
    };

    private static bool IsReal(IOperation operation) => operation.Type?.SpecialType is SpecialType.System_Double or SpecialType.System_Single;

    private static bool IsFlag(IOperation operation) => operation.Type?.SpecialType == SpecialType.System_Boolean;

    private static bool IsCondition(Term term) => term.Node.Operation is Operation.Select ? IsCondition(term.B) : term.Node.Operation >= Operation.Less;

    private static Term Same(Term a, Term b) => IsCondition(a) ? a.Choose(b, !b) : a.IsEqualTo(b);

    private Term Matches(Term value, IPatternOperation pattern) => pattern switch
    {
        IDiscardPatternOperation => scope.Graph.Always,
        IConstantPatternOperation { Value.ConstantValue.Value: not double.NaN } constant => Same(value, Read(constant.Value)),
        IRelationalPatternOperation relation => Binary(relation, relation.OperatorKind, value, Read(relation.Value)),
        INegatedPatternOperation negation => !Matches(value, negation.Pattern),
        IBinaryPatternOperation { OperatorKind: BinaryOperatorKind.And } both => Matches(value, both.LeftPattern) & Matches(value, both.RightPattern),
        IBinaryPatternOperation either => Matches(value, either.LeftPattern) | Matches(value, either.RightPattern),
        IDeclarationPatternOperation { MatchesNull: true, DeclaredSymbol: { } local } => Bind(local, value),
        _ => throw new NotDifferentiableException(pattern, "a pattern in a formula compares with constants. Use a comparison"),
    };

    private Term Bind(ISymbol local, Term value)
    {
        scope.Locals[local] = value;
        return scope.Graph.Always;
    }

    private Term Switch(Term value, ISwitchExpressionOperation choice)
    {
        var arms = choice.Arms.Select(arm => (Test: Matches(value, arm.Pattern) & (arm.Guard is null ? scope.Graph.Always : Read(arm.Guard)), Value: Read(arm.Value))).Reverse().ToList();
        return arms.Aggregate(IsFlag(choice) ? !scope.Graph.Always : value.Of(double.NaN), static (later, arm) => arm.Test.Choose(arm.Value, later));
    }

    private Term Call(IInvocationOperation call)
    {
        var method = call.TargetMethod;
        if (call.Instance is not (null or IInstanceReferenceOperation) || method.IsGenericMethod || method.Parameters.Any(static parameter => parameter.RefKind is RefKind.Ref or RefKind.Out))
            throw new NotDifferentiableException(call, $"'{method.Name}' must be static or of this struct, not generic, and without ref or out parameters. Write its formula in place");

        Term[] arguments = [.. call.Arguments.OrderBy(static argument => argument.Parameter?.Ordinal).Select(argument => Read(argument.Value))];
        return (MathTypes.Any(method.ContainingType.Is) ? Functions.Call(method.Name, arguments) : null)
            ?? BodyReader.Inline(scope, method.OriginalDefinition, arguments, call.Syntax.GetLocation());
    }
}
