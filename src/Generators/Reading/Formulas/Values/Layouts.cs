using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Gives each shape its layout, and each open region its memory.</summary>
internal sealed class Layouts(Reader reader)
{
    private readonly Dictionary<Region, Memory> _items = [];
    private readonly Dictionary<Region, Cell[]> _headers = [];
    private readonly Dictionary<Region, Dictionary<ISymbol, (Memory Memory, int Start)>> _fields = [];

    /// <summary>The memory of the variables, if they come as a span.</summary>
    public Memory? Point { get; set; }

    /// <summary>Holds the copies for spans that are now of the point and now of data.</summary>
    private Memory Copies => field ??= Memory.InScratch(new WordLayout(reader, reader.Project.Real));

    /// <param name="shape">What the values may be.</param>
    /// <param name="type">Their type.</param>
    /// <param name="depth">How many loops are around what holds them.</param>
    public Layout Of(Shape shape, ITypeSymbol type, int depth)
    {
        shape = shape.As(type);
        if (type.HasParts() && (type.IsTupleType || shape.IsLive || !reader.Project.CanName(type)) && !reader.Project.IsHost(type))
            return InParts(shape, type, depth);

        return shape.Region switch
        {
            { IsOpen: true, Kind: RegionKind.Array } region =>
                new ViewLayout(reader, () => ItemsOf(region), type.Element() is null ? region.Type : type, shape),
            { IsOpen: true, Kind: RegionKind.Object or RegionKind.List } region => new ReferenceLayout(reader, region, shape.Has(Traits.Plain)),
            { IsOpen: true } => new ChoiceLayout(reader, depth),
            null when shape.Has(Traits.Point) && !shape.Has(Traits.Plain) => new ViewLayout(reader, () => Point!, type, shape),
            null when shape.Has(Traits.Point) && !reader.Analysis.ChangesPlainReals => new ViewLayout(reader, () => Copies, type, shape),
            _ => new WordLayout(reader, type),
        };
    }

    /// <summary>Whether the memory is the point or a copy of it, which nothing writes through a span.</summary>
    public bool IsReadOnly(Memory? memory) => memory == Point || memory == Copies;

    public PartsLayout InParts(Shape shape, ITypeSymbol type, int depth) =>
        new(reader, type, [.. reader.Project.Parts(type).Select((part, position) => Of(shape.Part(position), part.Type, depth))]);

    /// <summary>The elements of a region's arrays or lists.</summary>
    public Memory ItemsOf(Region region)
    {
        if (!_items.TryGetValue(region, out var memory))
        {
            memory = Memory.InScratch(Of(region.Items.Shape, region.Items.Type!, depth: 0));
            _items[region] = memory;
        }

        return memory;
    }

    /// <summary>The cells of the integers that a region's lists have beside their elements.</summary>
    public Cell[] HeaderOf(Region region, int count)
    {
        if (!_headers.TryGetValue(region, out var cells))
        {
            cells = [.. Enumerable.Range(0, count).Select(static _ => new Cell(Storage.Scratch, Kind.Integer, "scratch"))];
            _headers[region] = cells;
        }

        return cells;
    }

    /// <summary>Where each field is in a region's objects. An object has room for the fields of all the region's types.</summary>
    public Dictionary<ISymbol, (Memory Memory, int Start)> FieldsOf(Region region)
    {
        if (_fields.TryGetValue(region, out var fields))
            return fields;

        fields = new(SymbolEqualityComparer.Default);
        int start = 0;
        foreach (var field in region.Types.SelectMany(Types.Lineage).SelectMany(ObjectTypes.Fields).Where(field => !fields.ContainsKey(field)))
        {
            var shape = region.Fields.TryGetValue(field, out var variable) ? variable.Shape : Shape.Null;
            fields[field] = (Memory.InScratch(Of(shape, field.Type, depth: 0)), start);
            start += fields[field].Memory.Cells.Length;
        }

        _fields[region] = fields;
        return fields;
    }
}
