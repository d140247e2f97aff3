using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads operators. Those of reals, flags and <c>int</c> that cannot throw become terms.</summary>
internal sealed class Operators(Reader reader)
{
    private static readonly string First = Template.Input(0), Second = Template.Input(1);

    /// <summary>The method that an operator or a conversion names.</summary>
    public static IMethodSymbol? MethodOf(IOperation operation) => Parts(operation).Method;

    /// <summary>The method that it runs, unless it is the processor's own. That of generic math on a number is.</summary>
    public static IMethodSymbol? UserMethod(IOperation operation, Scope scope)
    {
        if (Parts(operation) is not ({ MethodKind: not MethodKind.BuiltinOperator } method, var parameter))
            return null;

        // The operator that the compiler writes for a record compares with null as a class does.
        if (method is { IsImplicitlyDeclared: true, ContainingType.IsReferenceType: true } && ComparedWithNull(operation) is not null)
            return null;

        method = scope.Types.Member(method);
        var owner = parameter is null ? null : scope.Types.Of(parameter);
        return owner.IsNumber() ? null : owner is null or ITypeParameterSymbol ? method : Dispatch.Implementation(owner, method);
    }

    /// <summary>Whether it calls its method once, on its operands as they are.</summary>
    public static bool CallsOnce(IOperation operation) => operation switch
    {
        IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr } => false,
        IBinaryOperation binary => !binary.IsLifted,
        ICompoundAssignmentOperation { OperatorMethod.IsStatic: false } => true,
        ICompoundAssignmentOperation update => !update.IsLifted && update.InConversion.IsIdentity && update.OutConversion.IsIdentity,
        IUnaryOperation unary => !unary.IsLifted,
        _ => !((IIncrementOrDecrementOperation)operation).IsLifted,
    };

    public static bool ConvertsExactly(IMethodSymbol method, ITypeSymbol? from, ITypeSymbol? to) =>
        method.Parameters[0].Type.IsSame(from) && method.ReturnType.IsSame(to);

    public static bool IsOfNumbers(IOperation operation, Scope scope) =>
        operation.ChildOperations.All(operand => scope.TypeOf(operand)?.Underlying().IsNumber() == true);

    /// <summary>The operand that <c>==</c> or <c>!=</c> compares with null.</summary>
    public static IOperation? ComparedWithNull(IOperation operation) => !IsEquality(operation, out var test) ? null
        : IsNull(test.RightOperand) ? Operands.Unwrapped(test.LeftOperand)
        : IsNull(test.LeftOperand) ? Operands.Unwrapped(test.RightOperand)
        : null;

    public static bool ComparesReferences(IOperation operation) =>
        IsEquality(operation, out var test) && test.ChildOperations.All(static operand => operand.Type is { IsReferenceType: true });

    /// <summary>The term of a comparison, or null if the operator is none.</summary>
    public static Term? Compare(BinaryOperatorKind kind, Term a, Term b)
    {
        if (a.Kind != b.Kind)
            (a, b) = (a.ToReal(), b.ToReal());

        return kind switch
        {
            BinaryOperatorKind.LessThan => a < b,
            BinaryOperatorKind.LessThanOrEqual => a <= b,
            BinaryOperatorKind.GreaterThan => a > b,
            BinaryOperatorKind.GreaterThanOrEqual => a >= b,
            BinaryOperatorKind.Equals => a.Kind == Kind.Flag ? a.Choose(b, !b) : a.IsEqualTo(b),
            BinaryOperatorKind.NotEquals => !Compare(BinaryOperatorKind.Equals, a, b),
            _ => null,
        };
    }

    public Value? Unary(IUnaryOperation unary)
    {
        if (UserMethod(unary, reader.Scope) is not null)
            return Call(unary, () => [.. Arguments(unary)]);

        var type = reader.TypeOf(unary);
        return (unary.OperatorKind, type.Holds()) switch
        {
            (UnaryOperatorKind.Plus, not Kind.Object) => reader.Read(unary.Operand),
            (UnaryOperatorKind.Minus, Kind.Real) => Negated(reader.Real(unary.Operand)),
            (UnaryOperatorKind.Minus, Kind.Integer) when !unary.IsChecked => -((Scalar)reader.Read(unary.Operand)).Term,
            (UnaryOperatorKind.Not, Kind.Flag) => !reader.Flag(unary.Operand),
            (UnaryOperatorKind.Minus, _) when unary.IsLifted && reader.Scope.ShapeOf(unary).IsLive => NegatedNullable(unary.Operand, type!),
            _ => null,
        };
    }

    public Value? Binary(IBinaryOperation binary)
    {
        var (left, right) = (binary.LeftOperand, binary.RightOperand);
        if (UserMethod(binary, reader.Scope) is not null)
            return Call(binary, () => [.. Arguments(binary)]);

        if (ComparedWithNull(binary) is not null || ComparesReferences(binary))
        {
            if (!reader.Touches(binary) || Same(binary) is not { } same)
                return null;

            return binary.OperatorKind == BinaryOperatorKind.Equals ? same : !same;
        }

        if (!IsOfNumbers(binary, reader.Scope) || !CanLift(binary))
            return null;

        return binary.OperatorKind switch
        {
            BinaryOperatorKind.ConditionalAnd => reader.AndThen(reader.Flag(left), () => reader.Flag(right)),
            BinaryOperatorKind.ConditionalOr => !reader.AndThen(!reader.Flag(left), () => !reader.Flag(right)),
            var kind => Apply(binary, kind, binary.IsChecked, (reader.Read(left), reader.TypeOf(left)!), (reader.Read(right), reader.TypeOf(right)!)),
        };
    }

    /// <summary>A compound assignment, an increment or a decrement.</summary>
    public Value? Update(IOperation update, IOperation target)
    {
        var (type, method) = (reader.TypeOf(target)!, UserMethod(update, reader.Scope));
        bool hasRule = method is null ? IsOfNumbers(update, reader.Scope) && CanLift(update) : reader.Scope.Site(update).IsRead;
        if (!hasRule || reader.Targets.Find(target) is not { } slot)
            return null;

        if (method is { IsStatic: false })
        {
            var result = Call(update, () => [slot, .. Arguments(update, skip: 1)], type);
            return result is not null && update.Type.IsVoid() ? reader.Code.Nothing : slot.Get();
        }

        var before = slot.Get();
        var after = update switch
        {
            _ when method is not null => Call(update, () => [new FixedSlot(before), .. Arguments(update, skip: 1)])!,
            ICompoundAssignmentOperation { Value: var change } compound =>
                Apply(update, compound.OperatorKind, compound.IsChecked, (before, type), (reader.Read(change), reader.TypeOf(change)!)),
            _ => Step((IIncrementOrDecrementOperation)update, before, type),
        };
        slot.Set(after);
        return update is IIncrementOrDecrementOperation { IsPostfix: true } ? before : after;
    }

    private static (IMethodSymbol? Method, ITypeSymbol? ConstrainedTo) Parts(IOperation operation) => operation switch
    {
        IBinaryOperation binary => (binary.OperatorMethod, binary.ConstrainedToType),
        IUnaryOperation unary => (unary.OperatorMethod, unary.ConstrainedToType),
        ICompoundAssignmentOperation update => (update.OperatorMethod, update.ConstrainedToType),
        IIncrementOrDecrementOperation step => (step.OperatorMethod, step.ConstrainedToType),
        IConversionOperation cast => (cast.OperatorMethod, cast.ConstrainedToType),
        _ => default,
    };

    private static bool IsEquality(IOperation operation, out IBinaryOperation test)
    {
        test = (operation as IBinaryOperation)!;
        return test is { OperatorKind: BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals };
    }

    private static bool IsNull(IOperation operand) =>
        operand.ConstantValue is { HasValue: true, Value: null }
            || (operand is IConversionOperation { OperatorMethod: null } cast && IsNull(cast.Operand));

    private static Term Negated(Term value) => value.Number == 0 ? value.Apply(Operation.Negate) : -value;

    private static Operation? Arithmetic(BinaryOperatorKind kind) => kind switch
    {
        BinaryOperatorKind.Add => Operation.Add,
        BinaryOperatorKind.Subtract => Operation.Subtract,
        BinaryOperatorKind.Multiply => Operation.Multiply,
        BinaryOperatorKind.Divide => Operation.Divide,
        _ => null,
    };

    private static string Symbol(BinaryOperatorKind kind) => kind switch
    {
        BinaryOperatorKind.Add => "+",
        BinaryOperatorKind.Subtract => "-",
        BinaryOperatorKind.Multiply => "*",
        BinaryOperatorKind.Divide => "/",
        BinaryOperatorKind.Remainder => "%",
        BinaryOperatorKind.LeftShift => "<<",
        BinaryOperatorKind.RightShift => ">>",
        BinaryOperatorKind.UnsignedRightShift => ">>>",
        BinaryOperatorKind.And => "&",
        BinaryOperatorKind.Or => "|",
        BinaryOperatorKind.ExclusiveOr => "^",
        BinaryOperatorKind.Equals => "==",
        BinaryOperatorKind.NotEquals => "!=",
        BinaryOperatorKind.LessThan => "<",
        BinaryOperatorKind.LessThanOrEqual => "<=",
        BinaryOperatorKind.GreaterThan => ">",
        BinaryOperatorKind.GreaterThanOrEqual => ">=",
        _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "C# has no such operator on numbers."),
    };

    /// <summary>Operators on nullable values have a rule only for reals that are live.</summary>
    private bool CanLift(IOperation operation) => operation.ChildOperations.All(operand => !reader.TypeOf(operand).IsNullable())
        || (reader.Touches(operation) && operation.ChildOperations.All(operand => reader.TypeOf(operand)!.Underlying().IsReal()));

    /// <summary>The operands as arguments. The receiver of an instance operator has no parameter, so it must be skipped.</summary>
    private IEnumerable<Slot> Arguments(IOperation operation, int skip = 0)
    {
        var parameters = UserMethod(operation, reader.Scope)!.Parameters;
        int first = operation.ChildOperations.Count - parameters.Length;
        return operation.ChildOperations.Skip(skip).Select((operand, index) => reader.Calls.Pass(operand, parameters[skip + index - first]));
    }

    private Items? NegatedNullable(IOperation operand, ITypeSymbol type) => reader.Members.Split(reader.Read(operand), type) is [var has, var content]
        ? new Items([has, Negated(reader.As(Kind.Real, content))])
        : null;

    private Value? Call(IOperation operation, Func<Slot[]> operands, ITypeSymbol? receiver = null) =>
        reader.Scope.Site(operation) is { IsRead: true } site ? reader.Calls.Run(operation, site, operands(), receiver).Get() : null;

    /// <summary>Whether two references are the same, if one is null or both are open objects.</summary>
    private Term? Same(IBinaryOperation test)
    {
        if (ComparedWithNull(test) is { Type: not null } operand)
            return !reader.Expressions.Exists(reader.Read(operand), reader.TypeOf(operand)!);

        if (!test.ChildOperations.All(side => reader.OpenRegion(side) is { Kind: RegionKind.Object }))
            return null;

        Term[][] sides = [.. test.ChildOperations.Select(side => new ReferenceLayout(reader, reader.OpenRegion(side)!).Flatten(reader.Read(side)))];
        return sides[0][0].IsEqualTo(sides[1][0]) & sides[0][1].IsEqualTo(sides[1][1]);
    }

    private Value Step(IIncrementOrDecrementOperation step, Value before, ITypeSymbol type)
    {
        var kind = step.Kind == OperationKind.Increment ? BinaryOperatorKind.Add : BinaryOperatorKind.Subtract;
        bool hasOwnOne = type.Underlying().IsReal() || (type.IsWholeNumber() && type.SpecialType != SpecialType.System_Char);
        var one = hasOwnOne ? type.Underlying() : reader.Project.Integer;
        return Apply(step, kind, step.IsChecked, (before, type), (reader.Expressions.Constant(1, one), one));
    }

    private Value Apply(
        IOperation operation, BinaryOperatorKind kind, bool isChecked, (Value Value, ITypeSymbol Type) left, (Value Value, ITypeSymbol Type) right)
    {
        var type = reader.TypeOf(operation)!;
        if (left.Type.IsNullable() || right.Type.IsNullable())
            return Lifted(operation, kind, left, right);

        var holds = left.Type.Holds();
        if (holds != Kind.Object && holds == right.Type.Holds() && left.Value is Scalar a && right.Value is Scalar b
            && Term(operation, kind, holds, isChecked, a.Term, b.Term) is { } term)
        {
            return reader.Rounded(type.Underlying(), term);
        }

        string Spell(Holes holes) => $"{(isChecked ? "checked" : "unchecked")}(({type.FullName()})"
            + $"({holes.Take(left.Value, left.Type)} {Symbol(kind)} {holes.Take(right.Value, right.Type)}))";
        bool canThrow = isChecked || (holds != Kind.Real && kind is BinaryOperatorKind.Divide or BinaryOperatorKind.Remainder);
        return reader.Plain.Evaluate(type, Spell, Refusals.Operator(operation.Syntax), canThrow, readsMemory: false);
    }

    /// <summary>An operator on reals of which one may be null.</summary>
    private Value Lifted(IOperation operation, BinaryOperatorKind kind, (Value Value, ITypeSymbol Type) left, (Value Value, ITypeSymbol Type) right)
    {
        (Term Has, Term Content) Open((Value Value, ITypeSymbol Type) side) =>
            (reader.Expressions.Exists(side.Value, side.Type), reader.As(Kind.Real, reader.Expressions.Content(side.Value, side.Type)));
        var (a, b) = (Open(left), Open(right));
        var both = a.Has & b.Has;
        if (kind is BinaryOperatorKind.Equals or BinaryOperatorKind.NotEquals)
        {
            var isEqual = (both & a.Content.IsEqualTo(b.Content)) | (!a.Has & !b.Has);
            return kind == BinaryOperatorKind.Equals ? isEqual : !isEqual;
        }

        var term = Term(operation, kind, Kind.Real, isChecked: false, a.Content, b.Content)
            ?? throw new NotDifferentiableException(Refusals.Operator(operation.Syntax));
        return term.Kind == Kind.Flag ? both & term : new Items([both, both.Choose(reader.Rounded(left.Type.Underlying(), term), term.Of(0))]);
    }

    /// <summary>The exact remainder, less a zero that has the slopes of q·b − a for the whole quotient q.</summary>
    private Term Remainder(Term a, Term b)
    {
        Term Flat(string code) => reader.Code.Compute(code, Kind.Real, a, b);
        var quotient = Flat($"global::System.Math.Round(({First} - {First} % {Second}) / {Second})");
        var zero = (Flat(First) - a) + (b.IsFinite() & quotient.IsFinite()).Choose(quotient * (b - Flat(Second)), a.Of(0));
        return Flat($"{First} % {Second}") - zero;
    }

    private Term? Term(IOperation operation, BinaryOperatorKind kind, Kind holds, bool isChecked, Term a, Term b) =>
        Compare(kind, a, b) ?? (holds, kind) switch
        {
            (Kind.Flag, BinaryOperatorKind.And) => a & b,
            (Kind.Flag, BinaryOperatorKind.Or) => a | b,
            (Kind.Flag, BinaryOperatorKind.ExclusiveOr) => a.Choose(!b, b),
            (Kind.Real, BinaryOperatorKind.Remainder) when reader.Touches(operation) => Remainder(reader.As(holds, a), reader.As(holds, b)),
            (Kind.Integer, _) when isChecked || kind == BinaryOperatorKind.Divide => null,
            _ => Arithmetic(kind) is { } arithmetic ? Folding.Arithmetic(arithmetic, reader.As(holds, a), reader.As(holds, b)) : null,
        };
}
