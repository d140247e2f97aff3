using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads the structs and objects that a row makes, as their fields. Nothing is allocated for them.</summary>
internal sealed class ObjectReader(Reader reader)
{
    public Value? Read(IOperation operation) => operation switch
    {
        IObjectCreationOperation creation when Opens(creation.Type) => Create(creation),
        IDefaultValueOperation { Type: { IsValueType: true } type } when Opens(type) => NewSlot(type).Cleared().Get(),
        IWithOperation copy when Opens(copy.Type) => With(copy),
        IMemberReferenceOperation { Instance: { } owner } read when reader.Choices.IsOpen(owner.Type) => Member(read, owner),
        IParameterReferenceOperation { Parameter: var parameter } when reader.Frame.Receiver is Instance =>
            reader.Project.PositionOf(parameter) is >= 0 and var position ? ((Instance)reader.Frame.This()!).Fields[position] : null,
        _ => null,
    };

    /// <summary>A field that can be assigned: a struct variable's, or that of what a constructor is making.</summary>
    public Slot? Field(IOperation? owner, ISymbol member)
    {
        if (!member.ContainingType.HasParts() || reader.Project.PositionOf(member) is not (>= 0 and var position))
            return null;

        var whole = owner is null or IInstanceReferenceOperation ? reader.Frame.Self
            : owner.Type!.IsValueType ? reader.Expressions.Target(owner)
            : null;
        return whole is not null && Opens(member.ContainingType) ? (whole as ObjectSlot)?[position] : null;
    }

    /// <summary>What a positional record deconstructs into.</summary>
    public Value? Deconstructed(Instance instance, ITypeSymbol tuple)
    {
        var types = tuple.TupleItems()!;
        var method = instance.Type.GetMembers("Deconstruct").OfType<IMethodSymbol>()
            .FirstOrDefault(one => one.Parameters.Length == types.Length);
        if (method is not { IsImplicitlyDeclared: true })
            return null;

        int Position(IParameterSymbol one) => instance.Type.GetMembers(one.Name) is [var member] ? reader.Project.PositionOf(member) : -1;
        int[] positions = [.. method.Parameters.Select(Position)];
        if (positions.Contains(-1))
            return null;

        Value Item(int position, int item) =>
            reader.Operators.Convert(instance.Fields[position], method.Parameters[item].Type, types[item]);
        return new Items([.. positions.Select(Item)]);
    }

    /// <summary>A struct's variable for a method that changes it. As in C#, what is read-only gives a copy.</summary>
    public Slot Variable(IOperation owner)
    {
        if (IsVariable(owner) && reader.Expressions.Target(owner) is { } slot)
            return slot;

        var value = reader.Expressions.Read(owner) as Instance ?? throw Refusals.ForeignWrite(owner.Syntax);
        var copy = NewSlot(value.Type);
        copy.Set(value);
        return copy;
    }

    public bool Opens(ITypeSymbol? type) => type.HasParts() && reader.Choices.Open(type!);

    private static bool IsVariable(IOperation operation) => operation switch
    {
        IFieldReferenceOperation { Field.IsReadOnly: false, Instance: { } owner } => IsVariable(owner),
        ILocalReferenceOperation { Local: var local } => !local.IsForEach && local.RefKind != RefKind.RefReadOnly,
        IParameterReferenceOperation { Parameter.RefKind: var kind } => kind is RefKind.None or RefKind.Ref or RefKind.Out,
        _ => operation is IInstanceReferenceOperation,
    };

    private ObjectSlot NewSlot(ITypeSymbol type) => new(reader, type, "made", reader.Code.Syntax);

    private Value? Member(IMemberReferenceOperation read, IOperation owner)
    {
        if (reader.Project.PositionOf(read.Member) is >= 0 and var position)
            return (reader.Expressions.Read(owner) as Instance)?.Fields[position];

        return read is IPropertyReferenceOperation { Property.GetMethod: { } getter } property
            && !CallReader.IsAutomatic(read.Member) && reader.Project.Body(getter) is { } body
                ? reader.Calls.Inline(read, getter, body, owner, property.Arguments)
                : null;
    }

    private Value? Create(IObjectCreationOperation creation)
    {
        var made = NewSlot(creation.Type!).Cleared();
        Construct(made, creation, creation.Constructor!, creation.Arguments);
        return Initialize(made, creation.Initializer);
    }

    private Value? With(IWithOperation copy)
    {
        var made = NewSlot(copy.Type!);
        made.Set(reader.Expressions.Read(copy.Operand));
        return copy.CloneMethod is { IsImplicitlyDeclared: false } ? null : Initialize(made, copy.Initializer);
    }

    private Value? Initialize(ObjectSlot made, IObjectOrCollectionInitializerOperation? list)
    {
        foreach (var item in list?.Initializers ?? [])
        {
            if (item is not ISimpleAssignmentOperation { Target: IMemberReferenceOperation target } assignment
                || reader.Project.PositionOf(target.Member) is not (>= 0 and var position))
            {
                return null;
            }

            made[position].Set(reader.Expressions.Read(assignment.Value));
        }

        return made.Get();
    }

    private void Construct(ObjectSlot made, IOperation call, IMethodSymbol constructor, IEnumerable<IArgumentOperation> arguments)
    {
        // The constructor that C# gives every struct runs no initializer.
        if (constructor is { IsImplicitlyDeclared: true, ContainingType.IsValueType: true })
            return;

        if (reader.Frame.IsOpen(constructor))
            throw new NotDifferentiableException(call, "this constructor calls itself. Write the recursion as a loop");

        var code = constructor.IsImplicitlyDeclared
            ? null
            : reader.Project.Code(constructor.DeclaringSyntaxReferences[0]) as IConstructorBodyOperation;
        var body = code?.BlockBody ?? code?.ExpressionBody;
        var caller = reader.Frame;
        var frame = new Frame(constructor, body ?? call, caller, made.Get()) { Self = made };
        reader.Calls.Bind(frame, arguments);
        reader.Frame = frame;
        var chained = (code?.Initializer as IExpressionStatementOperation)?.Operation ?? code?.Initializer;
        if (chained is IInvocationOperation { TargetMethod: { ContainingType.SpecialType: SpecialType.None } other } chain)
            Construct(made, chain, other, chain.Arguments);
        else
            InitializeFields(made, constructor);

        reader.Frame = caller;
        if (body is not null)
            reader.Calls.Run(frame, body);
    }

    private void InitializeFields(ObjectSlot made, IMethodSymbol constructor)
    {
        foreach (var (field, position) in constructor.ContainingType.Fields().Select(static (field, position) => (field, position)))
        {
            var declaration = (field.AssociatedSymbol ?? field).DeclaringSyntaxReferences.FirstOrDefault();
            bool Fills(IParameterSymbol one) =>
                field.Name == one.CaptureName() || one.DeclaringSyntaxReferences[0].Span == declaration?.Span;
            if (constructor.Parameters.FirstOrDefault(Fills) is { } parameter)
                made[position].Set(reader.SlotOf(parameter).Get());
            else if (declaration is not null && reader.Project.Initializer(declaration) is { } first)
                made[position].Set(reader.Expressions.Read(first));
        }
    }
}
