using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

// Variables, members and elements: what an expression reads, or is assigned through.
internal sealed partial class Analysis
{
    /// <summary>The variable that an expression is, or else a temporary with its value.</summary>
    private Place Located(IOperation operation)
    {
        if (!Assignments.IsVariable(operation) || Refusals.IsBroken(operation))
            return Place.Of(Visit(operation));

        var place = PlaceOf(operation);
        Note(operation, place.Read());
        return place;
    }

    /// <summary>What a member is used on. The variable of a struct is written through, unless C# copies it first.</summary>
    private Place Receiver(IOperation instance) =>
        Scope.TypeOf(instance) is { IsValueType: true } && !Assignments.IsReadOnly(instance, Scope.Member)
            ? Located(instance)
            : Place.Of(IsInherited(instance) ? Exact(Visit(instance), Scope.TypeOf(instance), instance) : Visit(instance));

    private static bool IsInherited(IOperation instance) => instance.Parent switch
    {
        IInvocationOperation call => !call.TargetMethod.ContainingType.IsSame(instance.Type),
        IPropertyReferenceOperation read => !read.Property.ContainingType.IsSame(instance.Type),
        _ => false,
    };

    /// <summary>Keeps the class of a plain object known where it is seen as a base class or an interface, if the class is sealed.</summary>
    private Shape Exact(Shape value, ITypeSymbol? type, IOperation use)
    {
        if (!value.Has(Traits.Plain) || type is not { IsSealed: true } || !type.IsOwnClass())
            return value;

        if (!Scope.Classes.TryGetValue(use, out var region))
            Scope.Classes[use] = region = new Region(RegionKind.Object, type, use.Syntax, Scope) { Maker = null, IsMadeByRow = false };

        var known = _heap.Join(value with { Traits = value.Traits & ~Traits.Plain }, new Shape(Traits.None, region));
        region = region.Root;
        region.IsShared |= value.Has(Traits.Shared);
        region.IsMadeByRow |= value.Has(Traits.Foreign);
        region.HoldsUnknown |= value.Has(Traits.Foreign);
        _heap.Escape(known, () => Refusals.Mixed(use.Syntax));
        return known;
    }

    private Place PlaceOf(IOperation operation)
    {
        switch (operation)
        {
            case IParameterReferenceOperation { Parameter: var parameter } when parameter.CaptureField() is { } field:
                var kept = FieldIn(_heap.PlaceOf(Scope.This), Scope.Types.Member(field), operation);
                NoteLazy(operation, field, kept);
                return kept;
            case ILocalReferenceOperation or IParameterReferenceOperation:
                return _heap.PlaceOf(Scope.VariableOf(Assignments.LocalOf(operation)!));
            case IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance }:
                return _heap.PlaceOf(Scope.This);
            case IInstanceReferenceOperation or IConditionalAccessInstanceOperation:
                return _subjects.Count > 0 ? _subjects.Peek() : Place.Of(Shape.Unknown);
            case IDeclarationExpressionOperation declaration:
                return Located(declaration.Expression);
            case IDiscardOperation:
                return Place.Of(Shape.None);
            case IFieldReferenceOperation or IPropertyReferenceOperation:
                return Member((IMemberReferenceOperation)operation);
            case IArrayElementReferenceOperation element:
                return Element(element, element.ArrayReference, element.Indices);
            case IImplicitIndexerReferenceOperation element:
                return Counted(element);
            case IInvocationOperation call:
                return Invoke(call);
            case IConditionalOperation { WhenFalse: { } otherwise } choice:
                Visit(choice.Condition);
                return Joined([Located(choice.WhenTrue), Located(otherwise)]);
            case IInlineArrayAccessOperation element:
                VisitAll([element.Argument]);
                var buffer = Located(element.Instance);
                if (element.Type.IsSpan())
                    TakeAddress(element.Instance, element, writes: !element.Type.Is("System.ReadOnlySpan"));

                LeaveToPlainCode(element);
                return Opaque(buffer);
            default:
                // What is left is reached through a pointer, or is dynamic.
                Copied(operation);
                return _heap.PlaceIn(Shape.Unknown, null, _project.Real);
        }
    }

    private Place Joined(IReadOnlyList<Place> places) => new(
        () => places.Select(static place => place.Read()).Aggregate(Shape.None, _heap.Join),
        (value, cause) =>
        {
            foreach (var place in places)
                place.Write(value, cause);
        });

    private Place Member(IMemberReferenceOperation read)
    {
        var member = Scope.Types.Member(read.Member);
        if (_project.FieldBehind(member) is { } field)
        {
            var place = read.Instance is { } owner ? FieldIn(Receiver(owner), field, read) : _heap.PlaceIn(Shape.Shared, field, field.Type);
            return Known(read, field, place);
        }

        if (read is not IPropertyReferenceOperation { Arguments: var arguments } access)
        {
            Copied(read);
            return _heap.PlaceIn(Shape.Unknown, null, read.Type);
        }

        var property = (IPropertySymbol)member;
        var receiver = read.Instance is { } instance ? Receiver(instance) : null;
        Place[] operands = [.. new[] { receiver }.OfType<Place>(), .. Arguments(arguments)];
        var shape = receiver?.Read() ?? Shape.None;
        switch (Properties.Classify(property, shape, read.Instance is null ? null : Scope.TypeOf(read.Instance)))
        {
            case Property.Size or Property.Constant:
                return Place.Of(Shape.None);
            case Property.Item:
                return _heap.PlaceIn(shape, null, property.Type);
            case Property.Content:
                return Place.Of(shape.Part(ObjectTypes.Content));
        }

        Invocation Accessor(IMethodSymbol method, string role, Place[] all) => new(read, method, all)
        {
            Role = role,
            Receiver = read.Instance is null ? access.ConstrainedToType is { } type ? Scope.Types.Of(type) : null : Scope.TypeOf(read.Instance),
            IsVirtual = read.Instance?.Syntax is not BaseExpressionSyntax,
        };

        Place Get() => Properties.Getter(property) is { } getter ? Call(Accessor(getter, CallSite.Getter, operands)) : Place.Of(Shape.Unknown);
        return property.RefKind != RefKind.None ? Get() : new Place(() => Get().Read(), (value, cause) =>
        {
            // A constructor assigns the field of a property that has no setter.
            if (Properties.Setter(property) is { } setter)
                Call(Accessor(setter, CallSite.Setter, [.. operands, Place.Of(value)]));
            else if (property.BackingField() is { } backing && receiver is not null)
                FieldIn(receiver, backing, read).Write(value, cause);
        });
    }

    /// <summary>A read-only field whose initializer shows the class of its object, or the code of its delegate.</summary>
    private Place Known(IOperation read, IFieldSymbol field, Place place)
    {
        NoteLazy(read, field, place);
        bool hidesCode = field.Type.TypeKind is TypeKind.Delegate or TypeKind.Interface || (field.Type.IsOwnClass() && !field.Type.IsSealed);
        if (!hidesCode || field.ContainingType.IsGenericType || place.Read() != Shape.Shared)
            return place;

        var value = _project.Sources.FixedValue(field) is { } first ? Operands.Unwrapped(first) : null;
        if (value is IDelegateCreationOperation creation && Excerpt.IsSelfContained(creation))
            return Place.Of(Constant(read, creation));

        if (value is not IObjectCreationOperation { Type: { } type })
            return place;

        var known = new Shape(Traits.Null, Make(read, RegionKind.Object, type));
        known.Region!.IsShared = true;
        _heap.Escape(known, () => Refusals.Mixed(read.Syntax));
        return Place.Of(known);
    }

    /// <summary>A sequence that the model holds as no more than that may run any code for each element, as a delegate may.</summary>
    private void NoteLazy(IOperation read, IFieldSymbol field, Place place)
    {
        if (field.Type.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T && place.Read().Has(Traits.Shared))
            _heap.ChangeModel(read, "it is not known what enumerating this changes (hold it as an array or a list)");
    }

    private Place FieldIn(Place owner, IFieldSymbol field, IOperation read)
    {
        var type = field.ContainingType;
        if (!type.IsValueType)
            return _heap.PlaceIn(owner.Read(), field, field.Type);

        if (!type.HasParts() || field.Position() is not (>= 0 and var position))
        {
            _heap.Escape(owner.Read(), () => Refusals.Of(read));

            // A field that is itself a reference leads anywhere.
            return field.RefKind == RefKind.None ? Opaque(owner) : _heap.PlaceIn(Shape.Unknown, null, field.Type);
        }

        int count = _project.Parts(type).Length;
        Shape Whole(Shape value) => new(Traits.None, Parts: [.. Enumerable.Range(0, count).Select(part => part == position ? value : Shape.None)]);
        return new Place(() => owner.Read().Part(position).As(field.Type), (value, cause) => owner.Write(Whole(value), cause));
    }

    /// <summary>Some part of a struct whose fields are not followed.</summary>
    private Place Opaque(Place owner) => new(() => _heap.Items(owner.Read()), (value, cause) =>
    {
        _heap.Escape(value, () => Refusals.Of(cause));
        owner.Write(Shape.Unknown, cause);
    });

    private Place Element(IOperation element, IOperation owner, IReadOnlyList<IOperation> indices)
    {
        var items = Visit(owner);
        foreach (var index in indices.SelectMany(static index => index is IRangeOperation range ? [.. range.ChildOperations] : new[] { index }))
            Visit(index);

        if (!indices[0].Type.Is("System.Range"))
            return _heap.PlaceIn(items, null, Scope.TypeOf(element));

        return Place.Of(Scope.TypeOf(owner).IsSpan() ? items : Duplicate(element, items, Scope.TypeOf(owner)!));
    }

    /// <summary>An index from the end, or a range, on a type that has a length and takes integers.</summary>
    private Place Counted(IImplicitIndexerReferenceOperation element)
    {
        var type = Scope.TypeOf(element.Instance);
        bool isRange = element.Argument.Type.Is("System.Range");
        bool isOfList = !isRange && (type.IsList() || type.IsCollectionInterface());
        if (type.IsSpan() || (isOfList && Visit(element.Instance).Region?.Kind != RegionKind.Object))
            return Element(element, element.Instance, [element.Argument]);

        var receiver = Receiver(element.Instance);
        Visit(element.Argument);
        LeaveToPlainCode(element);
        var indexer = element.IndexerSymbol as IPropertySymbol;
        if ((element.IndexerSymbol as IMethodSymbol ?? Properties.Getter(indexer!)) is not { } getter)
            return _heap.PlaceIn(Shape.Unknown, null, element.Type);

        var result = CallPlainly(element, getter, receiver, type);
        return indexer is not null && Properties.Setter(indexer) is { } setter
            ? result with { Write = (value, _) => CallPlainly(element, setter, receiver, type, value) }
            : result;
    }
}
