using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads assignments, and finds the slots that expressions stand for.</summary>
internal sealed class AssignmentReader(Reader reader)
{
    /// <summary>The slot of a variable or a property. If it has none, nothing has been read.</summary>
    public Slot? Find(IOperation target) => reader.At(target, () => target switch
    {
        _ when Refusals.IsBroken(target) => null,
        IParameterReferenceOperation { Parameter: var parameter } when parameter.CaptureField() is { } field =>
            reader.Members.Field(reader.Frame.Self!, reader.Scope.This.Type!, reader.Scope.Types.Member(field)),
        ILocalReferenceOperation or IParameterReferenceOperation => reader.SlotOf(Assignments.LocalOf(target)!),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => reader.Frame.Self,
        IInstanceReferenceOperation or IConditionalAccessInstanceOperation => reader.Subjects.Peek(),
        IDeclarationExpressionOperation declaration => Find(declaration.Expression),
        IDiscardOperation => new FixedSlot(reader.Code.Nothing),
        IFieldReferenceOperation or IPropertyReferenceOperation => reader.Members.Find((IMemberReferenceOperation)target),
        IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation => reader.Spans.Find(target),
        IInvocationOperation call when Assignments.IsVariable(call) => reader.Calls.Read(call),
        IInlineArrayAccessOperation { Type.IsRefLikeType: false } => reader.Plain.Reference(target),
        IConditionalOperation { IsRef: true, WhenFalse: { } otherwise } choice => Either(choice, otherwise),
        _ => null,
    });

    /// <summary>The variable that an expression is, or else a temporary with its value.</summary>
    public Slot Locate(IOperation operation)
    {
        if (!Assignments.IsVariable(operation))
            return new FixedSlot(reader.Read(operation));

        return Find(operation) ?? reader.Plain.Reference(operation);
    }

    public Value? Assign(IOperation operation)
    {
        if (operation is IDeconstructionAssignmentOperation parts)
            return Deconstruct(parts);

        // Plain memory that gets plain values is left to the text.
        var target = (operation as IAssignmentOperation)?.Target ?? ((IIncrementOrDecrementOperation)operation).Target;
        if (!reader.Touches(operation) && !IsHeld(target))
            return null;

        return operation switch
        {
            ISimpleAssignmentOperation { IsRef: false } assignment => Find(target) is { } slot ? Set(slot, reader.Read(assignment.Value)) : null,
            ICoalesceAssignmentOperation fill => Find(target) is { } slot ? Fill(fill, slot) : null,
            ISimpleAssignmentOperation => null,
            _ => reader.Operators.Update(operation, target),
        };
    }

    /// <summary>Assigns the parts of a value to a tuple of targets, all of which are found first.</summary>
    public Action<Value> Targets(IOperation target, ITypeSymbol type, DeconstructionInfo info)
    {
        if (target is IDeclarationExpressionOperation declaration)
            return Targets(declaration.Expression, type, info);

        if (target is not ITupleOperation tuple)
        {
            var slot = Find(target) ?? reader.Plain.Reference(target);
            return target is IDiscardOperation ? static _ => { } : value => slot.Set(reader.Casts.Convert(value, type, reader.TypeOf(target)!));
        }

        var types = PartTypes(type, info.Method);
        DeconstructionInfo Nested(int index) => index < info.Nested.Length ? info.Nested[index] : default;
        var parts = tuple.Elements.Select((part, index) => Targets(part, types[index], Nested(index))).ToList();
        return value =>
        {
            var items = value.IsAbsent ? [] : Split(tuple, value, type, info.Method);
            for (int index = 0; index < items.Length; index++)
                parts[index](items[index]);
        };
    }

    /// <summary>The items of a tuple, or what a <c>Deconstruct</c> gives.</summary>
    public Value[] Split(IOperation site, Value value, ITypeSymbol type, IMethodSymbol? method)
    {
        if (method is null)
            return reader.Members.Split(value, type);

        var types = PartTypes(type, method);
        method = reader.Scope.Types.Member(method.GetConstructedReducedFrom() ?? method);
        if (Deconstructions.Fields(reader.Project, method) is { } fields && value is not Scalar)
            return [.. fields.Select(field => reader.Members.Field(new FixedSlot(value), type, field).Get())];

        if (reader.Scope.Site(site) is not { IsRead: true } call)
            return reader.Plain.Deconstructed(value, type, method, types);

        var results = call.Targets[0].Scope!.Callee.Parameters.Where(static one => one.RefKind == RefKind.Out)
            .Select(one => reader.NewSlot(call.Targets[0].Scope!.VariableOf(one), one.Name))
            .ToList();
        reader.Calls.Run(site, call, [new FixedSlot(value), .. results], type);
        return [.. results.Select(static result => result.Get())];
    }

    private static Value Set(Slot slot, Value value)
    {
        slot.Set(value);
        return value;
    }

    /// <summary>Whether the reader holds the variable itself, so that copied text could not reach it.</summary>
    private static bool IsHeld(IOperation target) => target switch
    {
        _ when Assignments.IsCaptured(target) => true,
        IFieldReferenceOperation { Instance: { Type.IsValueType: true } owner } => IsHeld(owner),
        IMemberReferenceOperation { Instance: IInstanceReferenceOperation } => true,
        _ => target is ILocalReferenceOperation or IParameterReferenceOperation or IDiscardOperation or IInstanceReferenceOperation
            || MemberReader.IsOfSubject(target),
    };

    private ITypeSymbol[] PartTypes(ITypeSymbol type, IMethodSymbol? method) => method is null
        ? type.IsTupleType ? [.. reader.Project.Parts(type).Select(static part => part.Type)] : throw reader.Refuse(Refusals.Broken)
        : [.. method.Parameters.Where(static one => one.RefKind == RefKind.Out).Select(one => reader.Resolve(one.Type))];

    private Value? Deconstruct(IDeconstructionAssignmentOperation assignment)
    {
        if (reader.TypeOf(assignment.Value) is not { } type || assignment.Syntax is not AssignmentExpressionSyntax syntax
            || (!type.IsTupleType && assignment.Parent is not IExpressionStatementOperation))
        {
            return null;
        }

        var assign = Targets(assignment.Target, type, assignment.SemanticModel!.GetDeconstructionInfo(syntax));
        var value = reader.Read(assignment.Value);
        assign(value);
        return assignment.Parent is IExpressionStatementOperation ? value : reader.Casts.Convert(value, type, reader.TypeOf(assignment)!);
    }

    private Value Fill(ICoalesceAssignmentOperation fill, Slot slot)
    {
        var (before, type, result) = (slot.Get(), reader.TypeOf(fill.Target)!, reader.TypeOf(fill)!);
        Value Given()
        {
            var value = reader.Read(fill.Value);
            slot.Set(reader.Casts.Convert(value, reader.TypeOf(fill.Value), type));
            return value;
        }

        return reader.Expressions.Choose(
            fill,
            reader.Expressions.Exists(before, type),
            () => result.IsSame(type) ? before : reader.Expressions.Content(before, type),
            Given);
    }

    /// <summary>One of two variables. Each is found only if it is chosen.</summary>
    private ComputedSlot Either(IConditionalOperation choice, IOperation otherwise)
    {
        var condition = reader.Flag(choice.Condition);
        Slot first = null!, second = null!;
        reader.Code.If(condition, () => first = Locate(choice.WhenTrue), () => second = Locate(otherwise));
        var layout = reader.Layouts.Of(reader.Scope.ShapeOf(choice), reader.TypeOf(choice)!, reader.Code.Depth);
        Value Get()
        {
            var result = reader.NewSlot(layout, "choice");
            reader.Code.If(condition, () => result.Set(first.Get()), () => result.Set(second.Get()));
            return result.Get();
        }

        return new ComputedSlot(Get, value => reader.Code.If(condition, () => first.Set(value), () => second.Set(value)));
    }
}
