using System.Globalization;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads expressions.</summary>
internal sealed class ExpressionReader(Reader reader)
{
    private Graph Graph => reader.Graph;

    public Value Read(IOperation operation) =>
        reader.Read(operation, () => TryRead(operation), refusal => reader.Plain.Expression(operation, refusal));

    /// <summary>What an expression assigns to, or null if only plain code can.</summary>
    public Slot? Target(IOperation target) => target switch
    {
        IDeclarationExpressionOperation declaration => Target(declaration.Expression),
        IDiscardOperation => new FixedSlot(reader.Code.Nothing),
        ITupleOperation tuple => tuple.Elements.Select(Target).ToArray() is var all && !all.Contains(null) ? new TupleSlot(all!) : null,
        IParameterReferenceOperation { Parameter: var parameter } => reader.Frame.Find(parameter) ?? reader.Objects.Field(null, parameter),
        IInstanceReferenceOperation => reader.Frame.Self,
        ILocalReferenceOperation { Local: var local } => reader.SlotOf(local),
        IFieldReferenceOperation { Instance: { Type.IsTupleType: true } tuple } item => (Target(tuple) as TupleSlot)?[Position(item)],
        IMemberReferenceOperation { Instance: { } owner } member when owner.Type.HasParts() => reader.Objects.Field(owner, member.Member),
        IArrayElementReferenceOperation row when reader.Choices.IsThorough && row.ArrayReference.Type.IsJagged() => reader.Jagged.Row(row),
        _ => (reader.Spans.Element(target) ?? (reader.Choices.IsThorough ? reader.Lists.Element(target) : null))
            is { IsWritable: true } element ? element : null,
    };

    public void Deconstruct(IOperation target, Value value, ITypeSymbol type) =>
        Deconstruct(target, Target(target) ?? throw Refusals.ForeignWrite(target.Syntax), value, type);

    private static int Position(IFieldReferenceOperation item)
    {
        var elements = ((INamedTypeSymbol)item.Instance!.Type!).TupleElements;
        string name = (item.Field.CorrespondingTupleField ?? item.Field).Name;
        int position = elements.Select(static field => (field.CorrespondingTupleField ?? field).Name).ToList().IndexOf(name);
        return position >= 0 ? position : throw Refusals.Of(item);
    }

    /// <summary>Whether the expression only loads a value of the model's that is always there.</summary>
    private bool IsStored(IOperation operation) => operation switch
    {
        IInstanceReferenceOperation => reader.Frame.Receiver is null,
        IParameterReferenceOperation { Parameter: var parameter } => reader.Project.IsHost(parameter.ContainingType)
            && parameter.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.Constructor } && reader.Frame.Receiver is null,
        IMemberReferenceOperation read
            when read.Member is IFieldSymbol { IsFixedSizeBuffer: false } || CallReader.IsAutomatic(read.Member) =>
            read.Instance is null || (read.Instance.Type is { IsValueType: true } && IsStored(read.Instance)),
        _ => false,
    };

    private Value? TryRead(IOperation operation) => operation switch
    {
        _ when NotDifferentiableException.IsBroken(operation) => null,
        { ConstantValue.HasValue: true, Type: { } type } => Constant(operation.ConstantValue.Value, type),
        ILocalReferenceOperation read => reader.SlotOf(read.Local).Get(),
        IParameterReferenceOperation read when reader.Frame.Find(read.Parameter) is { } slot => slot.Get(),
        IInstanceReferenceOperation when reader.Frame.This() is { } receiver => receiver,
        IFieldReferenceOperation { Instance: { Type.IsTupleType: true } tuple } item => ((Items)Read(tuple)).All[Position(item)],
        _ when !reader.ChangesModel && operation.Type is { IsTupleType: false } && IsStored(operation) => reader.Plain.Stored(operation),
        _ when reader.Choices.IsThorough && Thoroughly(operation) is { } value => value,
        ITupleOperation tuple => new Items([.. tuple.Elements.Select(Read)]),
        IConversionOperation { Operand: IThrowOperation thrown } => Read(thrown),
        IConversionOperation cast => reader.Spans.Convert(cast) ?? reader.Operators.Convert(cast),
        IUnaryOperation unary => reader.Operators.Unary(unary),
        IBinaryOperation binary => reader.Operators.Binary(binary),
        IConditionalOperation { WhenFalse: { } otherwise, IsRef: false, Type: { } type } choice =>
            reader.Choose(reader.Flag(choice.Condition), type, () => Read(choice.WhenTrue), () => Read(otherwise)),
        IIsPatternOperation test => reader.Patterns.Matches(Read(test.Value), test.Value.Type!, test.Pattern),
        ISwitchExpressionOperation choice => reader.Patterns.Switch(choice),
        ICoalesceOperation choice => reader.Patterns.Coalesce(choice),
        ISimpleAssignmentOperation { IsRef: false } assignment => Assign(assignment),
        IDeconstructionAssignmentOperation assignment => Deconstruct(assignment),
        ICompoundAssignmentOperation update => Update(update),
        IIncrementOrDecrementOperation step => Step(step),
        IInvocationOperation call => reader.Calls.Read(call),
        _ => reader.Spans.Read(operation) ?? reader.Calls.Property(operation),
    };

    /// <summary>Reads by the rules that only a thorough attempt has. One that does not apply leaves no statements behind.</summary>
    private Value? Thoroughly(IOperation operation)
    {
        int count = reader.Code.Current.Count;
        var value = operation switch
        {
            IDelegateCreationOperation creation => reader.Delegates.Create(creation),
            IInvocationOperation { TargetMethod.MethodKind: MethodKind.DelegateInvoke } call => reader.Delegates.Invoke(call),
            IInvocationOperation call =>
                new QueryReader(reader).Read(call) ?? new TensorCalls(reader).Read(call) ?? reader.Lists.Read(call),
            IConversionOperation { Operand.Type: not null } cast when cast.Type.IsSequenceOfReals() && !ListReader.IsList(cast.Type) =>
                new QueryReader(reader).Convert(cast),
            IUnaryOperation { OperatorMethod: { } method } unary => reader.Calls.Operator(unary, method, () => [Read(unary.Operand)]),
            IConversionOperation { OperatorMethod: { } method } cast => reader.Calls.Operator(cast, method, () => [Read(cast.Operand)]),
            IBinaryOperation { OperatorMethod: { } method } binary
                when binary.OperatorKind is not (BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.ConditionalOr) =>
                reader.Calls.Operator(binary, method, () => [Read(binary.LeftOperand), Read(binary.RightOperand)]),
            IConversionOperation { Operand: IObjectCreationOperation or IDefaultValueOperation } cast
                when SymbolEqualityComparer.Default.Equals(cast.Type, cast.Operand.Type) =>
                reader.Objects.Read(cast.Operand) ?? reader.Lists.Read(cast),
            _ => reader.Objects.Read(operation) ?? reader.Jagged.Read(operation) ?? reader.Lists.Read(operation),
        };
        if (value is null)
            reader.Code.Current.RemoveRange(count, reader.Code.Current.Count - count);

        return value;
    }

    private Value Constant(object? value, ITypeSymbol type) => (type.Holds(), value) switch
    {
        (Kind.Flag, bool flag) => flag ? Graph.Always : Graph.Never,
        (Kind.Integer, int number) => Graph.Integer(number),
        (Kind.Real, _) => Real(Convert.ToDouble(value, CultureInfo.InvariantCulture)),
        _ => Graph.Input(Literals.Typed(value, reader.Label(type)), Kind.Object),
    };

    /// <summary>The graph has one zero, so −0 is its negation.</summary>
    private Term Real(double value) => value == 0 && 1 / value < 0 ? Graph.Constant(0).Apply(Operation.Negate) : Graph.Constant(value);

    private Value? Assign(ISimpleAssignmentOperation assignment)
    {
        if (Target(assignment.Target) is not { } target)
            return null;

        var value = Read(assignment.Value);
        target.Set(value);
        return value;
    }

    private Value? Deconstruct(IDeconstructionAssignmentOperation assignment)
    {
        if (Target(assignment.Target) is not { } target)
            return null;

        var value = Read(assignment.Value);
        Deconstruct(assignment.Target, target, value, assignment.Value.Type!);
        return value;
    }

    private void Deconstruct(IOperation target, Slot slot, Value value, ITypeSymbol type)
    {
        var shape = target.Type ?? throw Refusals.Of(target);
        slot.Set(reader.Operators.Convert(value, type, shape));
    }

    private Value? Update(ICompoundAssignmentOperation update)
    {
        if (update.IsLifted || Target(update.Target) is not { } target)
            return null;

        var before = target.Get();
        var after = update.OperatorMethod is { } method
            ? update.InConversion.IsIdentity && update.OutConversion.IsIdentity && reader.Choices.IsThorough
                ? reader.Calls.Operator(update, method, () => [before, Read(update.Value)])
                : null
            : reader.Operators.Update(update, before, Read(update.Value));
        if (after is not null)
            target.Set(after);

        return after;
    }

    private Value? Step(IIncrementOrDecrementOperation step)
    {
        if (step.Type.Holds() == Kind.Object || step.IsChecked || Target(step.Target) is not { } target)
            return null;

        var before = reader.As(step.Type.Holds(), target.Get());
        var after = reader.Rounded(step.Type, before + before.Of(step.Kind == OperationKind.Increment ? 1 : -1));
        target.Set(after);
        return step.IsPostfix ? before : after;
    }
}
