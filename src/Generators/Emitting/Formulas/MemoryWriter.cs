using Composable.Generators.Representation;
using static System.FormattableString;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes what touches memory: loads, stores, checks of indices, and the growth of scratch and of the tape.</summary>
internal sealed class MemoryWriter(MethodWriter method)
{
    /// <summary>The element of a span that a loop has checked as a whole, for each statement that has one.</summary>
    public Dictionary<Statement, string> Elements { get; } = [];

    private CodeWriter Code => method.Code;

    private Dialect Dialect => method.Dialect;

    private Names Names => method.Names;

    private TermWriter Terms => method.Terms;

    public static IEnumerable<Cell> Cells(Block block) => block.All().SelectMany(static one => one.Cells);

    /// <summary>The leaf of a load, named after what it is from unless the user has named it.</summary>
    public static Term Named(Load load)
    {
        string? owner = load.Cell.Storage switch
        {
            Storage.Data => load.Source?.Name,
            Storage.Tape => null,
            _ => load.Cell.Name.Trim(),
        };
        return load.Leaf.Called(owner is null ? null : owner + (load.Index?.Number is >= 0 and var index ? Invariant($"{index}") : "Item"));
    }

    public void DeclareArenas()
    {
        foreach (var arena in method.Unit.Arenas)
        {
            Code.Line($"int {Names.Renew(arena.Top)} = 0;")
                .Lines(arena.Spans.Select(key => $"global::System.Span<{method.Unit.OwnElement}> {Names.Renew(key)} = default;"));
        }
    }

    /// <summary>Frees all scratch and the tape for the next row.</summary>
    public void ResetArenas() => Code.Lines(method.Unit.Arenas.Select(arena => $"{Names[arena.Top]} = 0;"));

    /// <summary>The span that holds a cell's elements, where an index that is the same in all lanes finds them.</summary>
    public string Span(Cell cell, Term? source) => cell.Storage switch
    {
        Storage.Data => Names.Fill(cell.Name, [Terms.Local(source!.Value)]),
        Storage.Sums when method.Lanes is not null => Names["laneSums"],
        Storage.Sums or Storage.Point => Names[cell.Name],
        _ => Names[Arena.Key(cell)],
    };

    public void Write(Statement statement)
    {
        switch (statement)
        {
            case Load { Source: { } source } load when Terms.IsVector(source) && !Elements.ContainsKey(load):
                string code = $"{load.Cell.Name}[{Template.Input(1)}]";
                var read = new Plain(code, [source, load.Index!.Value], [load.Leaf], Effect.None, true) { Guard = load.Guard };
                new PlainWriter(method).Write(read);
                break;
            case Load load:
                method.Define(load, Named(load), Read(load));
                break;
            case Store store:
                Code.Line(Assign(store));
                break;
            case Check check:
                Verify(check);
                break;
            case Allocate allocation:
                Reserve(allocation);
                break;
            case MatrixStep step:
                new MatrixWriter(method).Write(step);
                break;
        }
    }

    private string Element(Statement statement, Cell cell, Term index, Term? source) =>
        Elements.TryGetValue(statement, out string? element) ? element : $"{Span(cell, source)}[{Terms.Write(index)}]";

    private string Read(Load load)
    {
        var (cell, index) = (load.Cell, load.Index!.Value);
        if (Terms.IsVector(index) && !Elements.ContainsKey(load))
            return Gather(load, index);

        string element = Element(load, cell, index, load.Source);
        bool isVector = Terms.IsVector(load.Leaf);
        if (cell.Storage == Storage.Data && cell.Holds == Kind.Real && !isVector)
            return Dialect.IsGeneric ? Dialect.Lift(element) : cell.Type == "float" ? "(double)" + element : element;

        if (cell.Storage != Storage.Tape)
            return element;

        string number = method.Lanes is null || isVector ? element : element + "[0]";
        return (cell.Holds, isVector) switch
        {
            (Kind.Integer, true) => $"{Aliases.Vector}.AsVectorInt32({number})",
            (Kind.Integer, false) => $"(int){number}",
            (Kind.Flag, false) => $"{number} != 0",
            _ => number,
        };
    }

    /// <summary>A lane that is not running reads element 0, which exists if any running lane's does.</summary>
    private string Gather(Load load, Term index)
    {
        string indices = method.Mask is { } mask ? $"{Aliases.Lanes}.Narrow({mask}) & {Terms.Operand(index)}" : Terms.Write(index);
        string function = load.Cell switch
        {
            { Storage: Storage.Scratch } => $"Pick<{Dialect.Number}>",
            { Holds: Kind.Integer } => $"GatherIntegers<{Dialect.Number}>",
            { Type: "" or "double" } when !Dialect.IsGeneric => "Gather",
            _ => $"Gather<{Dialect.Number}, {load.Cell.Type}>",
        };
        return $"{Aliases.Lanes}.{function}({Span(load.Cell, load.Source)}, {indices})";
    }

    private string Assign(Store store)
    {
        var (cell, index) = (store.Cell, store.Index!.Value);
        if (Terms.IsVector(index))
        {
            string call = cell.Storage != Storage.Scratch ? $"Scatter({Names[cell.Name]}"
                : $"{(store.Adds ? "AddPicked" : "SetPicked")}({Span(cell, null)}";
            return $"{Aliases.Lanes}.{call}, {Terms.Write(index)}, {Terms.Vector(store.Value)}, {method.MaskOrAll});";
        }

        string element = Element(store, cell, index, null);
        if (cell.Storage != Storage.Tape)
            return method.Assignment(element, store, method.Lanes is not null, method.Mask);

        bool isVector = method.IsVector(cell);
        string number = (cell.Holds, isVector) switch
        {
            (Kind.Integer, true) => $"{Aliases.Vector}.AsVectorDouble({Terms.Vector(store.Value)})",
            (Kind.Integer, false) => $"(double){Terms.Operand(store.Value)}",
            (Kind.Flag, false) => $"{Terms.Operand(store.Value)} ? 1d : 0d",
            _ => isVector ? Terms.Vector(store.Value) : Terms.Write(store.Value),
        };
        return $"{element} = {(method.Lanes is null || isVector ? number : Dialect.Broadcast(Kind.Real, number))};";
    }

    private void Verify(Check check)
    {
        Term[] numbers = check.Count is { } count ? [check.Index, count, check.Length] : [check.Index, check.Length];
        var arguments = numbers.Any(Terms.IsVector) ? numbers.Select(Terms.Vector).Append(method.MaskOrAll) : numbers.Select(Terms.Write);
        Code.Line($"{Aliases.Lanes}.{(check.Count is null ? "CheckIndex" : "CheckSlice")}({string.Join(", ", arguments)});");
    }

    private void Reserve(Allocate allocation)
    {
        var arena = method.Unit.Arenas.Single(one => one.Storage == allocation.Storage);
        string length = Terms.Local(allocation.Length), top = Names[arena.Top];
        if (allocation.Releases)
            Code.Line($"{top} -= {length};");

        method.Define(allocation, allocation.Start, top, "int");
        if (allocation.Releases)
            return;

        string start = Terms.Write(allocation.Start);
        Code.Line($"{top} = {Aliases.Lanes}.End({start}, {length});");
        if (arena.Spans.Length > 0)
            Grow(arena, top);

        if (allocation.Storage == Storage.Scratch)
            Code.Lines(arena.Spans.Select(key => $"{Names[key]}.Slice({start}, {length}).Clear();"));
    }

    /// <summary>Scratch has the even blocks of the work and the tape the odd ones.</summary>
    private void Grow(Arena arena, string top)
    {
        int first = arena.Storage == Storage.Tape ? 1 : 0;
        string grow = $"{Names["work"]}.Grow<{method.Unit.OwnElement}>", room = $"{Aliases.Work}.RoomFor({top})";
        string[] lines = [.. arena.Spans.Select((key, index) => Invariant($"{Names[key]} = {grow}({first + (2 * index)}, {room});"))];
        Code.Line($"if ({top} > {Names[arena.Spans[0]]}.Length)");
        (lines.Length == 1 ? Code.Indented(lines[0]) : Code.Open().Lines(lines).Close()).Gap();
    }
}
