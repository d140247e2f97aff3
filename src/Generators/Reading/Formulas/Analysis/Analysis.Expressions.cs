using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

// Operators, assignments and conversions.
internal sealed partial class Analysis
{
    private Shape Expression(IOperation operation) => operation switch
    {
        { ConstantValue: { HasValue: true, Value: var constant } } => constant is null ? Shape.Null : Shape.None,
        IDefaultValueOperation => Shape.Null,
        IVariableDeclaratorOperation declarator => Declare(declarator),
        ITupleOperation tuple => new Shape(Traits.None, Parts: [.. tuple.Elements.Select(Visit)]),
        IConversionOperation cast => Convert(cast),
        IUnaryOperation or IBinaryOperation => Operate(operation, [.. operation.ChildOperations.Select(Located)]),
        IConditionalOperation { IsRef: false, WhenFalse: { } otherwise } choice => Either(choice.Condition, choice.WhenTrue, otherwise),
        ICoalesceOperation choice => _heap.Join(Present(Visit(choice.Value), Scope.TypeOf(choice.Value), choice), Visit(choice.WhenNull)),
        IConditionalAccessOperation access => Access(access),
        IIsPatternOperation test => Test(test.Value, [test.Pattern]),
        IIsTypeOperation test => Convert(Visit(test.ValueOperand), Scope.TypeOf(test.ValueOperand), Scope.Types.Of(test.TypeOperand), test),
        ISwitchExpressionOperation choice => Switch(choice),
        IAssignmentOperation or IIncrementOrDecrementOperation => Assignment(operation),
        IDelegateCreationOperation creation => Delegate(creation),
        IObjectCreationOperation or ITypeParameterObjectCreationOperation or IWithOperation => Create(operation),
        IArrayCreationOperation or ICollectionExpressionOperation or { Kind: OperationKind.None } => Collection(operation),
        IMemberInitializerOperation member => Initialize(Located(member.InitializedMember), member.Initializer),
        IInvocationOperation or IPropertyReferenceOperation or IFieldReferenceOperation or IArrayElementReferenceOperation
            or IImplicitIndexerReferenceOperation or ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation
            or IConditionalAccessInstanceOperation or IDeclarationExpressionOperation or IDiscardOperation or IConditionalOperation =>
            PlaceOf(operation).Read(),
        IAnonymousFunctionOperation lambda => Quoted(lambda),
        IPatternOperation => Shape.None,
        _ => Through(operation),
    };

    /// <summary>A part of a larger construct, which has no value of its own.</summary>
    private Shape Through(IOperation operation)
    {
        VisitAll(operation.ChildOperations);
        return Shape.None;
    }

    private Shape Either(IOperation condition, IOperation first, IOperation second)
    {
        Visit(condition);
        return _heap.Join(Visit(first), Visit(second));
    }

    /// <summary>A value that is known not to be null, as the type of an expression.</summary>
    private Shape Present(Shape value, ITypeSymbol? type, IOperation result) => type.IsNullable()
        ? Convert(value.Part(ObjectTypes.Content), type!.Underlying(), Scope.TypeOf(result), result)
        : Convert(value, type, Scope.TypeOf(result), result);

    private Shape Access(IConditionalAccessOperation access)
    {
        var owner = Visit(access.Operation);
        var subject = Scope.TypeOf(access.Operation).IsNullable() ? owner.Part(ObjectTypes.Content) : owner;
        var value = Within(Place.Of(subject), () => Visit(access.WhenNotNull));
        return _heap.Join(Convert(value, Scope.TypeOf(access.WhenNotNull), Scope.TypeOf(access), access), Shape.Null);
    }

    private Shape Test(IOperation value, IEnumerable<IPatternOperation> patterns)
    {
        var shape = Visit(value);
        foreach (var pattern in patterns)
            Match(pattern, shape);

        return Shape.None;
    }

    private Shape Switch(ISwitchExpressionOperation choice)
    {
        Test(choice.Value, choice.Arms.Select(static arm => arm.Pattern));
        VisitAll(choice.Arms.Select(static arm => arm.Guard));
        return choice.Arms.Select(arm => Visit(arm.Value)).Aggregate(Shape.None, _heap.Join);
    }

    /// <summary>An operator, also that of a compound assignment.</summary>
    private Shape Operate(IOperation operation, Place[] operands)
    {
        var type = Scope.TypeOf(operation);
        var shapes = operands.Select(static operand => operand.Read()).ToArray();
        if (Operators.UserMethod(operation, Scope) is { } method)
        {
            bool isPlain = !Operators.CallsOnce(operation);
            var receiver = method.IsStatic ? null : method.ContainingType;
            return Call(new Invocation(operation, method, operands) { IsPlain = isPlain, Receiver = receiver }).Read();
        }

        if (type.Holds() != Kind.Flag && Operators.IsOfNumbers(operation, Scope))
        {
            var result = shapes.Any(static shape => shape.Carries) ? Shape.Varying : Shape.None;
            return type.IsNullable() ? new Shape(Traits.None, Parts: [Shape.None, result.As(type!.Underlying())]) : result;
        }

        if (Operators.IsOfNumbers(operation, Scope) || Operators.ComparedWithNull(operation) is not null)
            return Shape.None;

        // Two objects can be told apart by their addresses once they are in one region.
        if (Operators.ComparesReferences(operation))
        {
            var both = shapes.Aggregate(_heap.Join);
            if (both.Region is { Kind: RegionKind.Object } && !both.Has(Traits.Plain))
                return Shape.None;
        }

        foreach (var shape in shapes)
            _heap.Escape(shape, () => Refusals.Of(operation));

        LeaveToPlainCode(operation);
        return type?.TypeKind == TypeKind.Delegate ? shapes.Aggregate(Shape.Null, _heap.Join) : Shape.Unknown;
    }

    private Shape Assignment(IOperation operation)
    {
        switch (operation)
        {
            case IDeconstructionAssignmentOperation parts:
                var whole = Visit(parts.Value);
                var info = parts.Syntax is AssignmentExpressionSyntax syntax ? parts.SemanticModel!.GetDeconstructionInfo(syntax) : default;
                Deconstruct(parts.Target, whole, Scope.TypeOf(parts.Value) ?? _project.Real, info);
                return Scope.TypeOf(parts.Value) is { IsTupleType: true } ? whole : Shape.Unknown;
            case ISimpleAssignmentOperation { IsRef: true } moved:
                if (Assignments.LocalOf(moved.Target) is { } local)
                    _heap.Refer(Scope.VariableOf(local), Located(moved.Value));

                LeaveToPlainCode(moved);
                return Visit(moved.Target);
            case ISimpleAssignmentOperation assignment:
                return Assign(assignment.Target, PlaceOf(assignment.Target), Visit(assignment.Value), assignment);
        }

        var target = (operation as IAssignmentOperation)?.Target ?? ((IIncrementOrDecrementOperation)operation).Target;
        var place = PlaceOf(target);
        var before = Note(target, place.Read());
        if (operation is ICoalesceAssignmentOperation { Value: var first })
        {
            var given = Visit(first);
            var held = _heap.Join(before, Convert(given, Scope.TypeOf(first), Scope.TypeOf(target), operation));
            return Present(Assign(target, place, held, operation), Scope.TypeOf(target), operation);
        }

        // An operator that is an instance method changes its target in place.
        bool isInPlace = Operators.UserMethod(operation, Scope) is { IsStatic: false };
        var after = Operate(operation, [isInPlace ? place : Place.Of(before), .. operation.ChildOperations.Skip(1).Select(Located)]);
        return isInPlace ? before : _heap.Join(before, Assign(target, place, after.As(Scope.TypeOf(target)), operation));
    }

    private Shape Assign(IOperation target, Place place, Shape value, IOperation cause)
    {
        place.Write(value, cause);
        Note(target, Assignments.IsVariable(target) ? _heap.Join(place.Read(), value) : value);
        return value;
    }

    private Shape Convert(IConversionOperation cast)
    {
        var value = Visit(cast.Operand);
        var (from, to) = (Scope.TypeOf(cast.Operand), Scope.TypeOf(cast));
        if (Operators.UserMethod(cast, Scope) is not { } method)
            return Convert(value, from, to, cast);

        return Call(new Invocation(cast, method, [Place.Of(value)]) { IsPlain = !Operators.ConvertsExactly(method, from, to) }).Read();
    }

    /// <summary>A conversion that C# itself defines, or the narrowing of a pattern.</summary>
    private Shape Convert(Shape value, ITypeSymbol? from, ITypeSymbol? to, IOperation cast)
    {
        switch (Conversions.Classify(_project, from, to))
        {
            case Cast.Same:
                return value;
            case Cast.Number:
                return value.As(to);
            case Cast.Items:
                var (sources, targets) = (_project.Parts(from!), _project.Parts(to!));
                var parts = sources.Select((part, index) => Convert(value.Part(index), part.Type, targets[index].Type, cast));
                return new Shape(Traits.None, Parts: [.. parts]);
            case Cast.Nullable:
                var content = Convert(from.IsNullable() ? value.Part(ObjectTypes.Content) : value, from!.Underlying(), to!.Underlying(), cast);
                return to.IsNullable() ? new Shape(Traits.None, Parts: [Shape.None, content]) : content;
            case Cast.Up:
                // A string has no shape, but as an object it is more than null.
                return from.IsInert() ? Shape.Shared : Exact(value, from, cast);
            case Cast.Down:
                // An open object knows its class. An array or a list is only ever of its own type.
                if (value.Region is { Kind: not RegionKind.Object } region && !Conversions.IsUp(_project, region.Type, to!))
                    _heap.Escape(value, () => Refusals.Conversion(cast.Syntax));

                return _heap.Join(value, Shape.Null);
            case Cast.Plain when from is { IsValueType: true } && to is { IsReferenceType: true } && from.IsInSource():
                return Boxed(value, from, cast);
            default:
                _heap.Escape(value, () => Refusals.Conversion(cast.Syntax));
                return Shape.Unknown;
        }
    }

    /// <summary>A box is an object with the struct's fields. Only one that the source makes by a conversion of its own can be open.</summary>
    private Shape Boxed(Shape value, ITypeSymbol type, IOperation cast)
    {
        var box = new Shape(Traits.None, Make(cast, RegionKind.Object, type));
        bool isSpelt = cast is IConversionOperation { Operand: var operand, IsTryCast: false } && type.IsSame(Scope.TypeOf(operand));
        if (!isSpelt || !type.HasParts() || _project.IsHost(type))
        {
            _heap.Escape(value, () => Refusals.Conversion(cast.Syntax));
            _heap.Escape(box, () => Refusals.Conversion(cast.Syntax));
            return box;
        }

        foreach (var field in type.Fields())
            _heap.Hold(box.Region!, field, value.Part(field.Position()));

        return box;
    }
}
