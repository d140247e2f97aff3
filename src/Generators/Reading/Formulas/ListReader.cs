using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads a <c>List</c> of reals that a row makes, as scratch that grows.</summary>
internal sealed class ListReader(Reader reader)
{
    /// <summary>Most lists of one row fit in this, and are never moved.</summary>
    private const int FirstCapacity = 16;

    private Builder Code => reader.Code;

    private Term Zero => reader.Graph.Integer(0);

    public static bool IsList(ITypeSymbol? type) =>
        type.Is("System.Collections.Generic.List") && ((INamedTypeSymbol)type!).TypeArguments[0].SpecialType == SpecialType.System_Double;

    public Value? Read(IOperation operation) => operation switch
    {
        IPropertyReferenceOperation { Property.Name: "Count", Instance: { } owner } => Items(owner)?.Length,
        IPropertyReferenceOperation or IImplicitIndexerReferenceOperation => Element(operation)?.Get(),
        IInvocationOperation { Instance: { } owner } call when IsList(owner.Type) =>
            reader.Expressions.Read(owner) is Growing list ? Call(call, list) : null,
        _ when !IsList(operation.Type) || reader.Choices.IsPlain(operation.Syntax) => null,
        IObjectCreationOperation creation => Create(creation),
        IConversionOperation { Operand: IObjectCreationOperation creation } => Create(creation),
        IConversionOperation { Operand: ICollectionExpressionOperation listed } when !listed.Elements.OfType<ISpreadOperation>().Any() =>
            Listed(listed.Elements, operation.Syntax),
        _ => null,
    };

    public ElementSlot? Element(IOperation operation)
    {
        var (owner, index) = operation switch
        {
            IPropertyReferenceOperation { Arguments: [var argument] } read => (read.Instance, argument.Value),
            IImplicitIndexerReferenceOperation read when !read.Argument.Type.Is("System.Range") => (read.Instance, read.Argument),
            _ => default,
        };
        if (owner is null || Items(owner) is not { } items)
            return null;

        var position = reader.Spans.Offset(index, items);
        Code.ThrowIf((position < Zero) | (position >= items.Length), "index", nameof(ArgumentOutOfRangeException));
        return reader.Spans.At(items, position);
    }

    /// <summary>The elements that the list has now.</summary>
    public View Items(Growing list) => (View)list.Memory.Get() with { Length = Code.Load(list.Count) };

    public Growing From(Sequence items, SyntaxNode syntax)
    {
        var list = Listed([], syntax);
        items.ForEach(Code, element => Add(list, element));
        return list;
    }

    private View? Items(IOperation owner) => !owner.Type.IsSequenceOfReals() ? null : reader.Expressions.Read(owner) switch
    {
        Growing list => Items(list),
        Query query => query.Memory,
        _ => null,
    };

    private Growing? Create(IObjectCreationOperation creation)
    {
        var initializers = creation.Initializer?.Initializers ?? [];
        var added = initializers.Select(static item => (item as IInvocationOperation)?.Arguments[0].Value).ToList();
        if (added.Contains(null))
            return null;

        var list = creation.Arguments is [{ Value: { Type.SpecialType: not SpecialType.System_Int32 } source }]
            ? From(new QueryReader(reader).Items(source), creation.Syntax)
            : Listed([], creation.Syntax);
        added.ForEach(element => Add(list, reader.Expressions.Read(element!)));
        return list;
    }

    private Growing Listed(IEnumerable<IOperation> elements, SyntaxNode syntax)
    {
        var type = reader.Project.ArrayOfDoubles;
        var list = new Growing(new SpanSlot(reader, type, "list", syntax), Code.Variable("count", Zero), syntax);
        list.Memory.Set(reader.Spans.Allocate(Zero.Of(FirstCapacity), syntax));
        foreach (var element in elements)
            Add(list, reader.Expressions.Read(element));

        return list;
    }

    private Value? Call(IInvocationOperation call, Growing list)
    {
        switch (call.TargetMethod.Name)
        {
            case "Add":
                Add(list, reader.Expressions.Read(call.Arguments[0].Value));
                return Code.Nothing;
            case "Clear":
                Code.Add(new Store(list.Count, Zero));
                return Code.Nothing;
            default:
                bool isCopy = call.TargetMethod.Name == "ToArray" && !reader.Choices.IsPlain(call.Syntax);
                return isCopy ? reader.Spans.Duplicate(Items(list)) : null;
        }
    }

    private void Add(Growing list, Value element)
    {
        var (memory, count) = ((View)list.Memory.Get(), Code.Load(list.Count));
        Code.If(count.IsEqualTo(memory.Length), () =>
        {
            var larger = reader.Spans.Allocate(2 * count, list.Syntax);
            Code.For(count, index => reader.Spans.At(larger, index).Set(reader.Spans.At(memory, index).Get()));
            list.Memory.Set(larger);
        });
        reader.Spans.At((View)list.Memory.Get(), count).Set(element);
        Code.Add(new Store(list.Count, 1 + count));
    }
}
