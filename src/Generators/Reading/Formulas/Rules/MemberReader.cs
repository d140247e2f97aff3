using System.Collections.Immutable;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads fields and properties, of open values and of plain ones.</summary>
internal sealed class MemberReader(Reader reader)
{
    /// <summary>Whether an expression starts from what an initializer or a pattern is about, and so has no text of its own.</summary>
    public static bool IsOfSubject(IOperation? operation) => operation switch
    {
        IInstanceReferenceOperation self => self.ReferenceKind is InstanceReferenceKind.ImplicitReceiver or InstanceReferenceKind.PatternInput,
        IMemberReferenceOperation member => IsOfSubject(member.Instance),
        IInvocationOperation call => IsOfSubject(call.Instance),
        IArrayElementReferenceOperation element => IsOfSubject(element.ArrayReference),
        IImplicitIndexerReferenceOperation element => IsOfSubject(element.Instance),
        _ => false,
    };

    /// <summary>Whether to read a variable or a property by the rules. A path through plain objects is better copied whole.</summary>
    public bool IsWorthFollowing(IOperation operation) => reader.Touches(operation) || IsOfSubject(operation) || operation switch
    {
        ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation or IConditionalAccessInstanceOperation => true,
        IPropertyReferenceOperation when reader.Scope.Site(operation, CallSite.Getter).IsRead => true,
        IMemberReferenceOperation { Instance: null } read => reader.Project.FieldBehind(read.Member) is not null || IsConstant(read.Member),
        IMemberReferenceOperation { Instance: { } owner } read when reader.Project.FieldBehind(read.Member) is not null =>
            owner is IInstanceReferenceOperation || (reader.TypeOf(owner)!.IsValueType && (IsWorthFollowing(owner) || IsComputed(owner))),
        IPropertyReferenceOperation { Instance: { } owner } => reader.TypeOf(owner).HasView(),
        IArrayElementReferenceOperation element => reader.TypeOf(element.ArrayReference).HasView(),
        IImplicitIndexerReferenceOperation element => reader.TypeOf(element.Instance).HasView(),
        _ => false,
    };

    public Slot? Find(IMemberReferenceOperation read)
    {
        var member = reader.Scope.Types.Member(read.Member);
        var type = read.Instance is null ? null : reader.TypeOf(read.Instance);
        if (reader.Project.FieldBehind(member) is not { } field)
            return read is IPropertyReferenceOperation property ? Find(property, (IPropertySymbol)member, type) : null;

        if (reader.Scope.Closures.TryGetValue(read, out var closure) && reader.OpenRegion(read) is not null)
            return new FixedSlot(new Function(closure, null, null));

        return Field(read.Instance is { } owner ? Owner(owner) : null, type, field);
    }

    /// <summary>What a member is used on: the variable of a struct, and the value of anything else.</summary>
    public Slot Owner(IOperation instance) => reader.TypeOf(instance) is { IsValueType: true } type && !type.IsSpan()
        && (reader.Touches(instance) || IsWorthFollowing(instance) || IsWritten(instance))
            ? reader.Targets.Locate(instance)
            : new FixedSlot(reader.Read(instance));

    /// <summary>The parts of a tuple, a struct or a nullable value.</summary>
    public Value[] Split(Value value, ITypeSymbol type) => value switch
    {
        Items items => items.All,
        _ when value.IsAbsent => [.. reader.Project.Parts(type).Select(_ => value)],
        _ when type.IsNullable() =>
        [
            reader.Code.Compute(Template.Input(0) + ".HasValue", Kind.Flag, reader.As(Kind.Object, value)),
            reader.Plain.Evaluate(type.Underlying(), holes => holes.Take(value, type) + ".GetValueOrDefault()", null),
        ],
        _ when type.Is(ObjectTypes.Complex) =>
            [.. reader.Project.Parts(type).Select(part => reader.Plain.Evaluate(part.Type, holes => $"{holes.Take(value, type)}.{part.Name}", null))],
        _ => [.. reader.Project.Parts(type).Select(part => Field(new FixedSlot(value), type, part.Field!).Get())],
    };

    /// <param name="owner">What has the field, or null for a static one.</param>
    /// <param name="type">The static type of that.</param>
    /// <param name="field">The field.</param>
    public Slot Field(Slot? owner, ITypeSymbol? type, IFieldSymbol field)
    {
        if (owner is null)
            return InText(field, _ => Text(null, null, field), isStored: true);
        if (owner is StoredSlot { Layout: PartsLayout } stored && field.Position() is >= 0 and var part)
            return stored.Part(part)!;
        if (owner == reader.Model && field.Name is ['<', .., '>', 'P'])
            return InText(field, _ => field.UserName().Escaped(), isStored: true);
        if (owner is PlainSlot plain && type!.IsValueType)
            return InText(field, holes => Text(plain.Spell(holes), type, field), plain.IsStored);

        // A struct's variable may change before its field is read, so that is left to each use.
        return type!.IsValueType && owner is not FixedSlot
            ? new ComputedSlot(() => Field(owner.Get(), type, field).Get(), value => Replace(owner, type, field, value))
            : Field(owner.Get(), type, field);
    }

    /// <summary>The text of a field, or of the property that it keeps.</summary>
    public string Text(string? owner, ITypeSymbol? type, IFieldSymbol field, bool writes = false)
    {
        bool usesProperty = field.AssociatedSymbol is IPropertySymbol property && !writes && reader.Project.FieldBehind(property) is not null;
        var member = field.CorrespondingTupleField ?? (usesProperty ? field.AssociatedSymbol! : field);
        bool isOpen = member.CanBeReferencedByName && reader.Project.CanName(member) && !(writes && field.IsReadOnly);
        return isOpen ? $"{Qualifier(owner, type, member)}.{member.Name.Escaped()}" : $"{Accessor(field)}({owner ?? "default"})";
    }

    private static bool IsComputed(IOperation owner) =>
        owner is IInvocationOperation or IBinaryOperation or IUnaryOperation or IObjectCreationOperation;

    private bool IsConstant(ISymbol member) =>
        member is IPropertySymbol property && Properties.Constant(reader.Scope.Types.Member(property)) is not null;

    /// <summary>Whether a struct in plain memory is the start of an assignment's target, or is changed by a member.</summary>
    private bool IsWritten(IOperation instance) => instance.Parent is { } member && Assignments.IsVariable(instance)
        && (reader.Scope.Sites(member).SelectMany(static site => site.Targets).Any(static target => target.Scope is { This.IsAssigned: true })
            || (member.Parent is { } use && Assignments.Of(use).Contains(member))
            || (member is IFieldReferenceOperation && IsWritten(member)));

    private Slot Field(Value owner, ITypeSymbol type, IFieldSymbol field)
    {
        if (owner.IsAbsent)
            return new FixedSlot(owner);
        if (owner is Items items && field.Position() is >= 0 and var part)
            return new FixedSlot(items.All[part]);
        if (owner is Reference held)
            return reader.Objects.Field(held, field);

        // A field of a struct that is always there is so too.
        if (owner is Scalar { Term.Node: { Operation: Operation.Input, Text: var stored } } && type.IsValueType)
            return InText(field, _ => Text(stored, type, field), isStored: true);

        return InText(field, holes => Text(holes.Take(owner, type), type, field), isStored: false, canThrow: !type.IsValueType);
    }

    /// <summary>Assigns a field of a struct that is only to be had as a whole.</summary>
    private void Replace(Slot owner, ITypeSymbol type, IFieldSymbol field, Value value)
    {
        string Assignment(string? whole, Holes holes) => $"{Text(whole, type, field, writes: true)} = {holes.Take(value, field.Type)}";
        if (owner is not StoredSlot && owner.Get() is Items items && field.Position() is >= 0 and var position)
            owner.Set(new Items([.. items.All.Select((item, part) => part == position ? value : item)]));
        else
            reader.Plain.Through(owner, type, null, Assignment, changes: true);
    }

    private PlainSlot InText(IFieldSymbol field, Func<Holes, string> spell, bool isStored, bool canThrow = true)
    {
        var slot = new PlainSlot(reader, field.Type, spell)
        {
            IsStored = isStored,
            Name = field.UserName().TrimStart('_') is [var first, .. var rest] && char.IsLetter(first) ? char.ToLowerInvariant(first) + rest : null,
            Load = isStored || canThrow ? null : () => reader.Plain.Evaluate(field.Type, spell, null),
        };
        return slot;
    }

    /// <summary>The owner as the type that declares the member, since a derived type may hide that.</summary>
    private string Qualifier(string? owner, ITypeSymbol? type, ISymbol member) =>
        owner is null ? reader.Name(member.ContainingType)
        : type!.IsValueType || type.IsSame(member.ContainingType) ? owner
        : $"(({reader.Name(member.ContainingType)}){owner})";

    private string Accessor(ISymbol member) => reader.Project.Accessors.For(member)
        ?? throw new NotDifferentiableException(Speller.Hidden(reader, reader.Code.Syntax, member));

    private Slot Find(IPropertyReferenceOperation read, IPropertySymbol property, ITypeSymbol? type)
    {
        var rule = Properties.Classify(property, read.Instance is null ? Shape.None : reader.Scope.ShapeOf(read.Instance), type);
        if (rule == Property.Constant)
        {
            var number = (Scalar)reader.Expressions.Constant(Properties.Constant(property), property.Type);
            return new FixedSlot(reader.Rounded(property.Type, number.Term));
        }

        if (rule == Property.Item)
            return reader.Spans.Element(read.Instance!, [read.Arguments[0].Value]);

        if (rule != Property.None && type.IsNullable())
            return new FixedSlot(OfNullable(reader.Read(read.Instance!), type!, rule));

        if (rule != Property.None)
            return new FixedSlot(reader.Spans.Size(read.Instance!, property));

        var owner = read.Instance is { } instance ? reader.Calls.Receiver(instance, read) : null;
        Slot[] operands = [.. new[] { owner }.OfType<Slot>(), .. reader.Calls.Arguments(read.Arguments)];
        CallSite getter = reader.Scope.Site(read, CallSite.Getter), setter = reader.Scope.Site(read, CallSite.Setter);
        if (property.RefKind != RefKind.None && getter.IsRead)
            return reader.Calls.Run(read, getter, operands, type);

        var frame = reader.Frame;
        return new ComputedSlot(
            () => getter.IsRead ? reader.Calls.Run(read, getter, operands, type).Get() : Access(read, property, operands, type, getter, null),
            value =>
            {
                if (setter.IsRead)
                    reader.Calls.Run(read, setter, [.. operands, new FixedSlot(value)], type);
                else if (Properties.Setter(property) is null && property.BackingField() is { } backing)
                    Field(owner, type, backing).Set(value);
                else
                    Access(read, property, operands, type, property.RefKind == RefKind.None ? setter : getter, value);
            });
    }

    private Value OfNullable(Value value, ITypeSymbol type, Property rule) =>
        rule == Property.Size ? reader.Expressions.Exists(value, type) : reader.Casts.Convert(value, type, type.Underlying());

    /// <summary>Gets a property by plain code, or sets it if given a value.</summary>
    private Value Access(IPropertyReferenceOperation read, IPropertySymbol property, Slot[] operands, ITypeSymbol? type, CallSite site, Value? given)
    {
        var accessor = (given is null || property.RefKind != RefKind.None ? Properties.Getter(property) : Properties.Setter(property))!;
        var indices = operands.Skip(type is null ? 0 : 1).Select(static operand => operand.Get()).ToList();
        if (read.Instance?.Syntax is BaseExpressionSyntax)
            throw new NotDifferentiableException(Speller.Hidden(reader, read.Syntax, "base"));

        string Spell(string? owner, Holes holes)
        {
            var arguments = indices.Select((index, position) => holes.Take(index, property.Parameters[position].Type)).ToList();
            string? value = given is null ? null : holes.Take(given, property.Type);
            if (property.ContainingType.IsExtension)
            {
                string list = string.Join(", ", new[] { owner, value }.OfType<string>());
                return $"{reader.Name(property.ContainingType.ContainingType)}.{accessor.Name}({list})";
            }

            if (!reader.Project.CanName(accessor) || accessor.IsInitOnly)
                return $"{Accessor(accessor)}({string.Join(", ", arguments.Prepend(owner ?? "default").Append(value).OfType<string>())})";

            // A struct's implementation of an interface may be explicit.
            bool isExplicit = type is { IsValueType: true } && property.ContainingType.TypeKind == TypeKind.Interface;
            string start = isExplicit ? $"(({reader.Name(property.ContainingType)}){owner})" : Qualifier(owner, type, property);
            string access = property.IsIndexer ? $"{start}[{string.Join(", ", arguments)}]" : $"{start}.{property.Name.Escaped()}";
            return value is null ? access : $"{access} = {value}";
        }

        bool changes = type is not null && type.IsMutableStruct()
            && (given is not null || site.Targets.Exists(static target => target.Scope is { This.IsAssigned: true }));
        var refusal = site.Fault ?? (given is null ? Refusals.Of(read) : Refusals.ForeignWrite(read.Syntax));
        bool makes = given is null && site.Targets.Exists(static target => target.Scope?.Result.Shape.MayBeMade != false);
        return reader.Plain.Through(type is null ? null : operands[0], type, given is null ? property.Type : null, Spell, changes, refusal, makes);
    }
}
