using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads the syntax of arrays and spans: scratch, elements, ranges and lengths.</summary>
internal sealed class SpanReader(Reader reader)
{
    private const string Unsafe = "global::System.Runtime.CompilerServices.Unsafe";
    private const string Marshal = "global::System.Runtime.InteropServices.MemoryMarshal";

    private static readonly string LengthCode = Template.Input(0) + ".Length", SizeCode = $"{Template.Input(0)}.GetLength({Template.Input(1)})";

    private Builder Code => reader.Code;

    private Term Zero => reader.Graph.Integer(0);

    /// <summary>Whether it reads a length that nothing can change.</summary>
    public static bool IsSize(Plain plain) => plain.Code == LengthCode || plain.Code == SizeCode;

    /// <summary>What a collection expression of a type makes, if the reader can make that too.</summary>
    public static RegionKind? KindOf(ITypeSymbol type) => type switch
    {
        _ when type.Element() is { TypeKind: not (TypeKind.Pointer or TypeKind.FunctionPointer) } => RegionKind.Array,
        _ when type.IsList() || (type.IsCollectionInterface() && type.Name is "IList" or "ICollection") => RegionKind.List,
        _ => type.IsCollectionInterface() ? RegionKind.Array : null,
    };

    /// <summary>The lengths that an array's creation gives, and its elements in order if it lists them.</summary>
    public static (IOperation[] Sizes, IOperation[]? Elements) Contents(IOperation creation) => creation switch
    {
        IArrayCreationOperation array => ([.. array.DimensionSizes], array.Initializer is { } listed ? [.. Operands.Of(listed)] : null),
        ICollectionExpressionOperation listed => ([], [.. listed.Elements]),
        { Syntax: StackAllocArrayCreationExpressionSyntax { Initializer: null } } => ([creation.ChildOperations.First()], null),
        _ => ([], [.. creation.ChildOperations.Skip(1)]),
    };

    public Value? Create(IOperation creation)
    {
        if (reader.OpenRegion(creation) is not { } region)
            return null;

        var (sizes, elements) = Contents(creation);
        if (region.Kind == RegionKind.List)
            return reader.Lists.Listed(region, elements!);

        var memory = reader.Layouts.ItemsOf(region);
        if (elements is not null && Array.Exists(elements, static element => element is ISpreadOperation))
            return Joined(elements, memory, region.Items.Type!);

        // The elements are evaluated first, so that what they allocate does not come between the stores.
        var lengths = sizes.Select(size => Length(size)).ToArray();
        var values = elements?.Select(reader.Read).ToList();
        var view = Allocate(memory, values is null ? lengths.Aggregate(static (count, next) => count * next) : Zero.Of(values.Count));
        for (int index = 0; index < values?.Count; index++)
            At(view, Zero.Of(index)).Set(values[index]);

        return lengths.Length > 1 ? view with { Sizes = lengths } : view;
    }

    /// <summary>An element or a range, of an array or through an index from the end.</summary>
    public Slot? Find(IOperation operation)
    {
        var (owner, indices) = operation is IArrayElementReferenceOperation read
            ? (read.ArrayReference, read.Indices)
            : (((IImplicitIndexerReferenceOperation)operation).Instance, [((IImplicitIndexerReferenceOperation)operation).Argument]);
        var type = reader.TypeOf(owner);
        if (!indices[0].Type.Is("System.Range"))
        {
            bool holdsItems = type.Element() is not null
                || ((type.IsList() || type.IsCollectionInterface()) && reader.Scope.ShapeOf(owner).Region?.Kind != RegionKind.Object);
            return holdsItems ? Element(owner, indices) : null;
        }

        if (type.IsSpan())
            return new FixedSlot(Slice(ViewOf(owner), indices[0]));

        return type is IArrayTypeSymbol && reader.OpenRegion(operation) is { } region
            ? new FixedSlot(Duplicate(Slice(ViewOf(owner), indices[0]), reader.Layouts.ItemsOf(region)))
            : null;
    }

    public Slot Element(IOperation owner, IReadOnlyList<IOperation> indices)
    {
        var (items, type) = (reader.Read(owner), reader.TypeOf(owner)!);
        if (items is Reference list)
            return reader.Lists.Element(list, indices[0]);

        if (items is not View && !type.HasView() && type.Rank() > 1)
        {
            var places = indices.Select(index => (Value: reader.Read(index), Type: reader.TypeOf(index)!)).ToList();
            string Indices(Holes holes) => string.Join(", ", places.Select(place => holes.Take(place.Value, place.Type)));
            return Plain(owner, holes => $"{holes.Take(items, type)}[{Indices(holes)}]", type.Item()!);
        }

        // C# finds the index before it minds a null array.
        var positions = indices.Select(index => index.Type.Holds() == Kind.Integer ? reader.Integer(index) : (Term?)null).ToList();
        var view = ViewOf(items, type);
        var offsets = indices.Select((index, dimension) => positions[dimension] ?? Offset(index, view.Length)).ToList();
        var flat = Zero;
        for (int dimension = 0; dimension < offsets.Count; dimension++)
        {
            var size = view.Sizes?[dimension] ?? view.Length;
            if (!view.IsWhole || view.Sizes is not null)
                Code.Add(new Check(offsets[dimension], size));

            flat = (flat * size) + offsets[dimension];
        }

        return At(view, flat, reader.Scope.ShapeOf(owner).Region?.Escape);
    }

    /// <summary>The property of an array, a span or a list that counts its elements, or says that there are none.</summary>
    public Value Size(IOperation owner, IPropertySymbol property)
    {
        var view = ViewOf(owner);
        return property.Name switch
        {
            "IsEmpty" => view.Length.IsZero(),
            "Rank" => Zero.Of(view.Sizes?.Length ?? 1),
            _ => reader.Casts.Convert(view.Length, reader.Project.Integer, property.Type),
        };
    }

    public View ViewOf(IOperation operation) => ViewOf(reader.Read(operation), reader.TypeOf(operation)!);

    /// <summary>The elements of an array, a span or a list, which must not be null.</summary>
    public View ViewOf(Value value, ITypeSymbol type)
    {
        if (value is View view)
            return view.Exists is { } exists ? view with { Length = Code.NotNull(exists, view.Length), Exists = null } : view;
        if (value is Reference list)
            return reader.Lists.Items(list);

        var source = reader.As(Kind.Object, value);
        string count = type.Element() is not null || type.Name == "ImmutableArray" ? LengthCode : Template.Input(0) + ".Count";
        Term Measure(string code, params Term[] inputs)
        {
            string Spell(Holes holes) => Template.Fill(code, Template.Local, [.. inputs.Select(holes.Take)]);
            return reader.As(Kind.Integer, reader.Plain.Evaluate(reader.Project.Integer, Spell, null, readsMemory: type.Element() is null));
        }

        return new View(DataOf(type), Zero, Measure(count, source))
        {
            Source = (source, type),
            Sizes = type.Rank() > 1 ? [.. Enumerable.Range(0, type.Rank()).Select(dimension => Measure(SizeCode, source, Zero.Of(dimension)))] : null,
            IsWhole = true,
        };
    }

    /// <summary>The same for an array that may be null, which as a span is empty.</summary>
    public View ViewOrEmpty(Value value, ITypeSymbol type)
    {
        if (value is View view)
            return view;
        if (type is not IArrayTypeSymbol array || value.IsAbsent)
            return ViewOf(value, type);

        var source = reader.As(Kind.Object, value);
        string empty = array.Rank == 1 ? "[]" : $"new {reader.Name(array.ElementType)}[{string.Join(", ", Enumerable.Repeat("0", array.Rank))}]";
        var present = source.Node.Operation == Operation.Input
            ? reader.Graph.Input($"({source.Node.Text} ?? {empty})", Kind.Object).Called(source.Name)
            : reader.Plain.Evaluate(type, holes => $"{holes.Take(source)} ?? {empty}", null, readsMemory: false);
        return ViewOf(present, type) with { Exists = reader.Expressions.Exists(value, type) };
    }

    public View Slice(View view, Term start, Term length)
    {
        Code.Add(new Check(start, view.Length, length));
        return view with { Offset = view.Offset + (Width(view) * start), Length = length, IsWhole = false, Sizes = null, Exists = null };
    }

    public View Slice(View view, IOperation range)
    {
        if (range is not IRangeOperation ends)
        {
            var given = reader.As(Kind.Object, reader.Read(range));
            Term End(string end) => Code.Compute($"{Template.Input(0)}.{end}.GetOffset({Template.Input(1)})", Kind.Integer, given, view.Length);
            var first = End("Start");
            return Slice(view, first, End("End") - first);
        }

        var start = ends.LeftOperand is null ? Zero : Offset(ends.LeftOperand, view.Length);
        var end = ends.RightOperand is null ? view.Length : Offset(ends.RightOperand, view.Length);
        return Slice(view, start, end - start);
    }

    /// <summary>An integer or an <c>Index</c>, counted from the start.</summary>
    public Term Offset(IOperation index, Term length) => index switch
    {
        _ when reader.TypeOf(index).Holds() == Kind.Integer => reader.Integer(index),
        IConversionOperation { Operand: { Type.SpecialType: SpecialType.System_Int32 } number } when index.Type.Is("System.Index") =>
            reader.Integer(number),
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } back => length - reader.Integer(back.Operand),
        _ when index.Type.Is("System.Index") =>
            Code.Compute($"{Template.Input(0)}.GetOffset({Template.Input(1)})", Kind.Integer, reader.As(Kind.Object, reader.Read(index)), length),
        _ => Length(index),
    };

    public View Allocate(Memory memory, Term length) => new(memory, Code.Allocate(memory.Cells.Length * length), length);

    /// <summary>New scratch with the same elements.</summary>
    public View Duplicate(View view, Memory memory)
    {
        var copy = Allocate(memory, view.Length);
        CopyElements(view, copy);
        return copy with { Sizes = view.Sizes };
    }

    public void CopyElements(View from, View to) => Code.For(from.Length, index => At(to, index).Set(At(from, index).Get()));

    /// <summary>The element at an index that is known to be within the view.</summary>
    /// <param name="view">The elements.</param>
    /// <param name="index">Which of them.</param>
    /// <param name="cause">Why they are plain, if the row made them.</param>
    public Slot At(View view, Term index, Refusal? cause = null)
    {
        var position = view.Offset + (Width(view) * index);
        if (view.Source is not var (source, type))
            return new StoredSlot(reader, view.Memory!.Element, view.Memory.Cells, position);

        string Start(Holes holes) =>
            $"{Unsafe}.As<byte, {reader.Name(type.Item()!)}>(ref {Marshal}.GetArrayDataReference((global::System.Array){holes.Take(source)}))";
        string Spell(Holes holes) => type.Rank() == 1
            ? $"{holes.Take(source)}[{holes.Take(position)}]"
            : $"{Unsafe}.Add(ref {Start(holes)}, {holes.Take(position)})";
        return new PlainSlot(reader, type.Item()!, Spell)
        {
            Refusal = cause ?? Refusals.ForeignWrite(Code.Syntax),
            Load = view.Memory is { Cells: [var cell] } ? () => Load(cell, position, source) : null,
        };
    }

    private static int Width(View view) => view.Memory?.Cells.Length ?? 1;

    private Memory? DataOf(ITypeSymbol type)
    {
        if (!type.HasView())
            return null;

        var element = type.Element()!;
        string access = type.Rank() == 2 ? $"{Emitting.Formulas.Aliases.Lanes}.Flat({Template.Input(0)})" : Template.Input(0);
        return new Memory(new WordLayout(reader, element), [new Cell(Storage.Data, element.Holds(), access, element.FullName())]);
    }

    /// <summary>The model's array is fetched anew while the row may change it, so that no pass takes its elements for stable.</summary>
    private Term Load(Cell cell, Term index, Term source)
    {
        var load = new Load(reader.Graph.Leaf(cell.Holds), cell, index, source);
        Code.Add(load, canThrow: true);
        return load.Leaf;
    }

    private PlainSlot Plain(IOperation owner, Func<Holes, string> spell, ITypeSymbol element) =>
        new(reader, element, spell) { Refusal = reader.Scope.ShapeOf(owner).Region?.Escape ?? Refusals.ForeignWrite(Code.Syntax) };

    /// <summary>A length or an index of any type of integer.</summary>
    private Term Length(IOperation size) => reader.As(
        Kind.Integer, reader.Casts.Convert(reader.Read(size), reader.TypeOf(size), reader.Project.Integer, isChecked: true));

    /// <summary>A collection expression with spreads. Each is run through before the next element is evaluated.</summary>
    private View Joined(IOperation[] elements, Memory memory, ITypeSymbol type)
    {
        List<View> parts = [];
        foreach (var element in elements)
        {
            var value = element is ISpreadOperation ? null : reader.Read(element);
            parts.Add(reader.Sequences.Collect(memory, cursor => value is null
                ? reader.Sequences.Spread((ISpreadOperation)element, type, cursor)
                : Sequence.Indexed(Zero.Of(1), _ => value)));
        }

        if (parts is [var only])
            return only;

        var whole = Allocate(memory, parts.Aggregate(Zero, static (sum, part) => sum + part.Length));
        var start = whole.Offset;
        foreach (var part in parts)
        {
            CopyElements(part, whole with { Offset = start });
            start += memory.Cells.Length * part.Length;
        }

        return whole;
    }
}
