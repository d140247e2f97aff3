using System.Globalization;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads expressions: by a rule where one applies, and else as plain C#. A rule decides that before it reads anything.</summary>
internal sealed class ExpressionReader(Reader reader)
{
    private Graph Graph => reader.Graph;

    public Value Read(IOperation operation) => reader.At(operation, () => ByRule(operation) ?? reader.Plain.Expression(operation));

    public Value? ByRule(IOperation operation) => operation switch
    {
        _ when Refusals.IsBroken(operation) || Constructs.Of(operation) != Treatment.Read => null,
        { ConstantValue: { HasValue: true, Value: var value }, Type: { } type } => Constant(value, reader.Resolve(type)),
        IDefaultValueOperation { Type: { } type } => Default(reader.Resolve(type)),
        ITupleOperation tuple => new Items([.. tuple.Elements.Select(Read)]),
        IConversionOperation cast => reader.Casts.Read(cast),
        IUnaryOperation unary => reader.Operators.Unary(unary),
        IBinaryOperation binary => reader.Operators.Binary(binary),
        IConditionalOperation { WhenFalse: { } otherwise, Type: not null } choice when IsFollowed(choice) =>
            Choose(choice, reader.Flag(choice.Condition), () => Read(choice.WhenTrue), () => Read(otherwise)),
        IIsPatternOperation test when test.Value.Type is not null => reader.Patterns.Test(test),
        IIsTypeOperation test when reader.Scope.ShapeOf(test.ValueOperand).IsLive =>
            reader.Patterns.Narrow(Read(test.ValueOperand), reader.TypeOf(test.ValueOperand)!, reader.Resolve(test.TypeOperand))?.Test,
        ISwitchExpressionOperation { Type: not null } choice when IsFollowed(choice) => reader.Patterns.Switch(choice),
        ICoalesceOperation choice when reader.Touches(choice) => Coalesce(choice),
        IConditionalAccessOperation access when reader.Touches(access) => Access(access),
        IAssignmentOperation or IIncrementOrDecrementOperation => reader.Targets.Assign(operation),
        IInvocationOperation call => reader.Calls.Read(call)?.Get(),
        IDelegateCreationOperation creation => reader.Delegates.Create(creation),
        IObjectCreationOperation or ITypeParameterObjectCreationOperation or IWithOperation => reader.Objects.Create(operation),
        IMemberInitializerOperation member => reader.Objects.Initialize(reader.Targets.Locate(member.InitializedMember), member.Initializer),
        IArrayCreationOperation or ICollectionExpressionOperation or { Kind: OperationKind.None } => reader.Spans.Create(operation),
        _ => reader.Members.IsWorthFollowing(operation) ? reader.Targets.Find(operation)?.Get() : null,
    };

    /// <summary>The value of one of two expressions, of which only the chosen one is evaluated.</summary>
    public Value Choose(IOperation operation, Term condition, Func<Value> whenTrue, Func<Value> whenFalse)
    {
        var result = reader.TypeOf(operation).IsVoid() ? new FixedSlot(reader.Code.Nothing) : (Slot)reader.ResultOf(operation);
        reader.Code.If(condition, () => result.Set(whenTrue()), () => result.Set(whenFalse()));
        return result.Get();
    }

    public Value Default(ITypeSymbol type)
    {
        var layout = reader.Layouts.Of(Shape.Null, type, reader.Code.Depth);
        return layout.Build([.. layout.Words.Select(word => word.Default(Graph))]);
    }

    /// <summary>Whether a value is not null.</summary>
    public Term Exists(Value value, ITypeSymbol type) => value switch
    {
        _ when value.IsAbsent => Graph.Always,
        View view => view.Exists ?? Graph.Always,
        Reference held => !held.Tag.IsZero(),
        Choice choice => !choice.Tag.IsZero(),
        _ when type.IsNullable() => reader.As(Kind.Flag, reader.Members.Split(value, type)[ObjectTypes.HasValue]),
        Scalar plain when !type.IsValueType => reader.Code.Compute($"{Template.Input(0)} is not null", Kind.Flag, plain.Term),
        _ => Graph.Always,
    };

    /// <summary>A value that is not null, without its nullable wrapping.</summary>
    public Value Content(Value value, ITypeSymbol type) => type.IsNullable() ? reader.Members.Split(value, type)[ObjectTypes.Content] : value;

    public Value Constant(object? value, ITypeSymbol type) => (type.Holds(), value) switch
    {
        (_, null) => Default(type),
        (Kind.Flag, bool flag) => flag ? Graph.Always : Graph.Never,
        (Kind.Integer, _) => Graph.Integer(Convert.ToInt32(value, CultureInfo.InvariantCulture)),
        (Kind.Real, _) => Real(Convert.ToDouble(value, CultureInfo.InvariantCulture)),
        _ => Graph.Input(Literals.Typed(value, reader.Label(type)), Kind.Object),
    };

    /// <summary>A choice among plain objects is left whole to C#, unless something in it is live.</summary>
    private bool IsFollowed(IOperation choice)
    {
        var type = reader.TypeOf(choice);
        return type.Holds() != Kind.Object || type!.IsTupleType || reader.Touches(choice);
    }

    /// <summary>The graph has one zero, so −0 is its negation.</summary>
    private Term Real(double value) => value == 0 && 1 / value < 0 ? Graph.Constant(0).Apply(Operation.Negate) : Graph.Constant(value);

    private Value Coalesce(ICoalesceOperation choice)
    {
        if (reader.TypeOf(choice.Value) is not { } type)
            return Read(choice.WhenNull);

        var first = Read(choice.Value);
        return Choose(
            choice,
            Exists(first, type),
            () => reader.Casts.Convert(Content(first, type), type.Underlying(), reader.TypeOf(choice)!),
            () => Read(choice.WhenNull));
    }

    private Value Access(IConditionalAccessOperation access)
    {
        var (owner, type) = (Read(access.Operation), reader.TypeOf(access.Operation)!);
        var result = reader.TypeOf(access);
        Value Member() => reader.About(new FixedSlot(Content(owner, type)), () => Read(access.WhenNotNull));
        Value Converted() => reader.Casts.Convert(Member(), reader.TypeOf(access.WhenNotNull), result!);
        return result.IsVoid() || access.Parent is IExpressionStatementOperation
            ? Discard(Exists(owner, type), Member)
            : Choose(access, Exists(owner, type), Converted, () => Default(result!));
    }

    private Term Discard(Term condition, Func<Value> read)
    {
        reader.Code.If(condition, () => read());
        return reader.Code.Nothing;
    }
}
