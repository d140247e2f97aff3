using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads operators and conversions. Those of reals, flags and <c>int</c> that cannot throw become terms.</summary>
internal sealed class Operators(Reader reader)
{
    private static readonly string First = Template.Input(0), Second = Template.Input(1);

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

    public Value? Unary(IUnaryOperation unary) => (unary.OperatorKind, unary.Type.Holds()) switch
    {
        _ when unary.OperatorMethod is not null => null,
        (UnaryOperatorKind.Plus, not Kind.Object) => reader.Expressions.Read(unary.Operand),
        (UnaryOperatorKind.Minus, Kind.Real) => Negated(reader.Real(unary.Operand)),
        (UnaryOperatorKind.Minus, Kind.Integer) when !unary.IsChecked => -((Scalar)reader.Expressions.Read(unary.Operand)).Term,
        (UnaryOperatorKind.Not, Kind.Flag) => !reader.Flag(unary.Operand),
        _ => null as Value,
    };

    public Value? Binary(IBinaryOperation binary)
    {
        var (left, right) = (binary.LeftOperand, binary.RightOperand);
        if (binary.OperatorMethod is not null || binary.IsLifted || !IsBuiltIn(left.Type) || !IsBuiltIn(right.Type))
            return null;

        return binary.OperatorKind switch
        {
            BinaryOperatorKind.ConditionalAnd => reader.AndThen(reader.Flag(left), () => reader.Flag(right)),
            BinaryOperatorKind.ConditionalOr => !reader.AndThen(!reader.Flag(left), () => !reader.Flag(right)),
            var kind => Apply(
                binary, kind, binary.IsChecked, (reader.Expressions.Read(left), left.Type!), (reader.Expressions.Read(right), right.Type!)),
        };
    }

    /// <summary>The new value of the target of a compound assignment.</summary>
    public Value Update(ICompoundAssignmentOperation update, Value before, Value change) =>
        IsBuiltIn(update.Type) && IsBuiltIn(update.Value.Type)
            ? Apply(update, update.OperatorKind, update.IsChecked, (before, update.Type!), (change, update.Value.Type!))
            : throw new NotDifferentiableException(update, "this operator has no derivative. Use +, -, * and / on real numbers");

    public Value? Convert(IConversionOperation cast)
    {
        var (from, to) = (cast.Operand.Type, cast.Type);
        if (cast.OperatorMethod is not null || to is null)
            return null;

        // A conditional or a tuple without a type of its own has been given the target's.
        if (from is null || SymbolEqualityComparer.Default.Equals(from, to))
            return from is not null || cast.Operand is ITupleOperation ? reader.Expressions.Read(cast.Operand) : null;

        // Without locals C# does it all, in its own precision.
        if (!to.IsReal() && !to.IsTupleType && !cast.Operand.DescendantsAndSelf().Any(IsLocal))
            return null;

        return (from.IsTupleType ? to.IsTupleType : from.IsPrimitive() && to.IsPrimitive())
            ? Convert(reader.Expressions.Read(cast.Operand), from, to, cast.IsChecked)
            : null;
    }

    public Value Convert(Value value, ITypeSymbol from, ITypeSymbol to, bool isChecked = false)
    {
        if (value.IsAbsent || SymbolEqualityComparer.Default.Equals(from, to))
            return value;

        if (to.TupleItems() is { } targets)
        {
            if (from.TupleItems() is not { } sources)
            {
                var items = value is Instance record ? reader.Objects.Deconstructed(record, to) : null;
                return items ?? reader.Plain.Deconstructed(value, from, to);
            }

            return new Items([.. ((Items)value).All.Select((item, index) => Convert(item, sources[index], targets[index], isChecked))]);
        }

        if (to.IsReal() && from.Holds() is Kind.Real or Kind.Integer)
            return reader.Rounded(to, reader.As(Kind.Real, value));

        if (to.HasView() && from.HasView())
            return reader.Spans.ViewOf(value, from);

        // A cast to an integer is flat, so it may take what depends on the variables.
        string code = Overflow(isChecked, $"({to.FullName()}){First}");
        return reader.Plain.Formula(code, to, to.IsWholeNumber() ? null : Refusals.Conversion(reader.Code.Syntax), (value, from));
    }

    private static bool IsBuiltIn(ITypeSymbol? type) => type.Holds() != Kind.Object || type.IsWholeNumber();

    private static string Overflow(bool isChecked, string code) => isChecked ? $"checked({code})" : $"unchecked({code})";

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
        _ => ">=",
    };

    private bool IsLocal(IOperation operation) => Frame.LocalOf(operation) is { } local && reader.Frame.Find(local) is not null;

    private Value Apply(
        IOperation operation,
        BinaryOperatorKind kind,
        bool isChecked,
        (Value Value, ITypeSymbol Type) left,
        (Value Value, ITypeSymbol Type) right)
    {
        var holds = left.Type.Holds();
        if (holds != Kind.Object && holds == right.Type.Holds() && left.Value is Scalar a && right.Value is Scalar b
            && Term(kind, holds, isChecked, a.Term, b.Term) is { } term)
        {
            return reader.Rounded(operation.Type, term);
        }

        string code = Overflow(isChecked, $"({operation.Type!.FullName()})({First} {Symbol(kind)} {Second})");
        var refusal = new NotDifferentiableException(operation, "this operator has no derivative. Use +, -, * and / on real numbers");
        return reader.Plain.Formula(code, operation.Type!, refusal, left, right);
    }

    /// <summary>The exact remainder, plus a zero that has the slopes of a − q·b for the whole quotient q.</summary>
    private Term Remainder(Term a, Term b)
    {
        Term Flat(string code) => reader.Code.Compute(code, Kind.Real, a, b);
        var quotient = Flat($"global::System.Math.Round(({First} - {First} % {Second}) / {Second})");
        return Flat($"{First} % {Second}") + (a - Flat(First)) - (quotient * (b - Flat(Second)));
    }

    private Term? Term(BinaryOperatorKind kind, Kind holds, bool isChecked, Term a, Term b) => Compare(kind, a, b) ?? (holds, kind) switch
    {
        (Kind.Flag, BinaryOperatorKind.And) => a & b,
        (Kind.Flag, BinaryOperatorKind.Or) => a | b,
        (Kind.Flag, BinaryOperatorKind.ExclusiveOr) => a.Choose(!b, b),
        (Kind.Real, BinaryOperatorKind.Remainder) when reader.Choices.IsThorough => Remainder(reader.As(holds, a), reader.As(holds, b)),
        (Kind.Integer, _) when isChecked || kind == BinaryOperatorKind.Divide => null,
        _ => Arithmetic(kind) is { } operation ? Folding.Arithmetic(operation, reader.As(holds, a), reader.As(holds, b)) : null,
    };
}
