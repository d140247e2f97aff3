using System.Globalization;
using Composable.Generators.Derivatives;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Turns an expression into a term: a number, or a condition.</summary>
internal sealed class ExpressionReader(FormulaScope scope)
{
    private static readonly string[] MathTypes = ["System.Math", "System.MathF", "System.Double", "System.Single", "Composable.StableMath"];

    private PatternReader Patterns => new(scope, this);

    public static ISymbol? LocalOf(IOperation operation) => (operation as ILocalReferenceOperation)?.Local ?? (ISymbol?)(operation as IParameterReferenceOperation)?.Parameter;

    public static bool IsReal(IOperation operation) => operation.Type?.SpecialType is SpecialType.System_Double or SpecialType.System_Single;

    public static bool IsFlag(IOperation operation) => operation.Type?.SpecialType == SpecialType.System_Boolean;

    public static bool IsNullable(ITypeSymbol? type) => type?.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T;

    public static bool IsMath(IMethodSymbol method) => MathTypes.Any(method.ContainingType.Is);

    public static Term Same(Term a, Term b) => IsCondition(a) ? a.Choose(b, !b) : a.IsEqualTo(b);

    public Term Binary(IOperation operation, BinaryOperatorKind kind, Term a, Term b)
    {
        // A zero that the user wrote stays: 0·∞ is NaN, and 0 − 0 is not −0.
        bool keepsZero = IsReal(operation) && (a.Number == 0 || b.Number == 0) && (a.Number is null || b.Number is null);
        return Rounded(operation, kind switch
        {
            BinaryOperatorKind.Add => keepsZero ? a.Apply(Operation.Add, b) : a + b,
            BinaryOperatorKind.Subtract => keepsZero ? a.Apply(Operation.Subtract, b) : a - b,
            BinaryOperatorKind.Multiply => keepsZero ? a.Apply(Operation.Multiply, b) : a * b,
            BinaryOperatorKind.Divide when IsReal(operation) => keepsZero ? a.Apply(Operation.Divide, b) : a / b,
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
        });
    }

    /// <summary>Reads an expression that C# evaluates only where the condition holds.</summary>
    public Term Read(IOperation operation, Term condition) => scope.Under(condition, () => Read(operation));

    public Term Read(IOperation operation) => operation switch
    {
        { ConstantValue.Value: bool flag } => flag ? scope.Graph.Always : scope.Graph.Never,
        { ConstantValue.Value: not (null or string or char) and var number } => Constant(Convert.ToDouble(number, CultureInfo.InvariantCulture)),
        _ when LocalOf(operation) is { } local && scope.Locals.TryGetValue(local, out var value) => value,
        _ when !IsArithmeticOfDoubles(operation) && scope.Parameter(operation) is { } parameter => parameter,
        IConversionOperation { OperatorMethod: null } cast when IsReal(cast) => Rounded(cast, Read(cast.Operand)),
        IConversionOperation { OperatorMethod: null } cast when !IsReal(cast.Operand) =>
            cast.GetConversion().IsImplicit ? Read(cast.Operand) : Conversions.ToInteger(Read(cast.Operand), cast.Operand.Type, cast.Type),
        IUnaryOperation { OperatorMethod: null, OperatorKind: UnaryOperatorKind.Plus } unary => Read(unary.Operand),
        IUnaryOperation { OperatorMethod: null, OperatorKind: UnaryOperatorKind.Minus } unary => -Read(unary.Operand),
        IUnaryOperation { OperatorMethod: null, OperatorKind: UnaryOperatorKind.Not } unary => !Read(unary.Operand),
        IBinaryOperation { OperatorMethod: null } binary => Binary(binary),
        IConditionalOperation { WhenFalse: { } otherwise } choice => Choose(Read(choice.Condition), choice.WhenTrue, otherwise),
        IIsPatternOperation test => Patterns.Is(test),
        ISwitchExpressionOperation { Arms.IsEmpty: false } choice => Patterns.Switch(choice),
        ICoalesceOperation choice => Patterns.Coalesce(choice),
        IInvocationOperation call => Call(call),
        _ => throw new NotDifferentiableException(operation, "a formula has only real arithmetic, locals, fields, conditionals and calls. Rewrite it with those"),
    };

    /// <summary>Such arithmetic goes into the graph even on parameters alone, where its terms are shared.</summary>
    private static bool IsArithmeticOfDoubles(IOperation operation) => operation.Type?.SpecialType == SpecialType.System_Double
        && operation is IBinaryOperation or IUnaryOperation or IConditionalOperation or IInvocationOperation { Instance: null };

    private static bool IsCondition(Term term) => term.Node.Operation is Operation.Select ? IsCondition(term.B) : term.Node.Operation >= Operation.Less;

    /// <summary>The graph has one zero, so −0 is its negation.</summary>
    private Term Constant(double value) =>
        value == 0 && 1 / value < 0 ? scope.Graph.Constant(0).Apply(Operation.Negate) : scope.Graph.Constant(value);

    private Term Rounded(IOperation operation, Term value) =>
        !scope.RoundsFloats || operation.Type?.SpecialType != SpecialType.System_Single ? value
        : value.Number is { } number ? value.Of((float)number)
        : value.Call(Functions.ToFloat);

    private Term Choose(Term test, IOperation whenTrue, IOperation whenFalse) => test.Choose(Read(whenTrue, test), Read(whenFalse, !test));

    private Term Binary(IBinaryOperation binary)
    {
        var left = Read(binary.LeftOperand);
        var needsRight = binary.OperatorKind switch
        {
            BinaryOperatorKind.ConditionalAnd => left,
            BinaryOperatorKind.ConditionalOr => !left,
            _ => scope.Graph.Always,
        };
        return Binary(binary, binary.OperatorKind, left, Read(binary.RightOperand, needsRight));
    }

    private Term Call(IInvocationOperation call)
    {
        var method = call.TargetMethod;
        if (call.Instance is not (null or IInstanceReferenceOperation) || method.IsGenericMethod || method.Parameters.Any(static parameter => parameter.RefKind is RefKind.Ref or RefKind.Out))
            throw new NotDifferentiableException(call, $"'{method.Name}' must be static or of this struct, not generic, and without ref or out parameters. Write its formula in place");

        Term[] arguments = [.. call.Arguments.OrderBy(static argument => argument.Parameter?.Ordinal).Select(argument => Read(argument.Value))];
        return IsMath(method) && Functions.Call(method.Name, arguments) is { } known
            ? Rounded(call, known)
            : BodyReader.Inline(scope, method.OriginalDefinition, arguments, call.Syntax.GetLocation());
    }
}
