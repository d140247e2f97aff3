using Composable.Generators.Passes;
using Composable.Generators.Representation;
using static System.FormattableString;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>
/// Writes the spans that a counted loop steps through. Each is checked once, and data that differs by lane is copied into columns,
/// so that an iteration loads one vector.
/// </summary>
internal sealed class RunWriter(MethodWriter method, Loop loop)
{
    private CodeWriter Code => method.Code;

    private Dialect Dialect => method.Dialect;

    private TermWriter Terms => method.Terms;

    private Term Count => loop.Count!.Value;

    /// <summary>Returns the span of each statement that has one.</summary>
    public Dictionary<Statement, string> Open(string limit)
    {
        // A callee may come back here, and fill the same buffers of columns.
        var reached = method.Unit.Calls.Reached(loop.Body);
        bool keepsColumns = !reached.Exists(statement => statement is Loop other && other.Counter == loop.Counter);
        if (keepsColumns && !Terms.IsVector(Count))
            OpenEarly(loop, Reach.Within(loop), Count > Count.Of(0));

        var growing = reached.OfType<Allocate>().Select(static allocation => allocation.Storage).ToSet();
        Dictionary<(string, Term?, Term), string> opened = [];
        Dictionary<Statement, string> runs = [];
        foreach (var (statement, cell, source, start) in Steps(loop))
        {
            bool differs = Differs(source, start);
            if (growing.Contains(cell.Storage) || (differs && !(keepsColumns && HasColumns(cell))))
                continue;

            if (!opened.TryGetValue((cell.Name, source, start), out string? run) && !method.EarlyRuns.TryGetValue(statement, out run))
                run = differs ? Columns((Load)statement, start, limit) : Declare(cell, source, Slice(cell, source, start, limit));

            opened[(cell.Name, source, start)] = run;
            runs[statement] = run;
        }

        return runs;
    }

    private static IEnumerable<(Statement Statement, Cell Cell, Term? Source, Term Start)> Steps(Loop owner)
    {
        var stride = new Stride(owner);
        foreach (var statement in owner.Body)
        {
            if (statement.Touched is { } cell && stride.Start(statement) is { } start)
                yield return (statement, cell, (statement as Load)?.Source, start);
        }
    }

    private bool Differs(Term? source, Term start) => Terms.IsVector(start) || (source is { } array && Terms.IsVector(array));

    private bool HasColumns(Cell cell) => cell is { Storage: Storage.Data, Holds: Kind.Real } && !Dialect.IsGeneric;

    /// <summary>Copies now the data that a nested loop steps through in the same way in every iteration.</summary>
    private void OpenEarly(Loop outer, Reach changing, Term isEntered)
    {
        foreach (var nested in outer.Body.OfType<Loop>().Where(static one => one.IsCounted))
        {
            var count = nested.Count!.Value;
            if (changing.Has(count) || Terms.IsVector(count))
                continue;

            foreach (var (statement, cell, source, start) in Steps(nested))
            {
                if (!HasColumns(cell) || !Differs(source, start) || changing.Has(start) || changing.Has(source!.Value)
                    || method.EarlyRuns.ContainsKey(statement))
                {
                    continue;
                }

                var length = isEntered.Choose(count, count.Of(0));
                var early = new RunWriter(method, nested with { Count = length });
                method.EarlyRuns[statement] = early.Columns((Load)statement, start, Terms.Local(length));
            }

            OpenEarly(nested, changing, isEntered & (count > count.Of(0)));
        }
    }

    private string Declare(Cell cell, Term? source, string value)
    {
        string run = method.Names.Fresh((cell.Storage == Storage.Data ? source?.Name ?? "data" : cell.Name.Trim()) + "Run");
        Code.Line($"var {run} = {value};");
        return run;
    }

    private string Slice(Cell cell, Term? source, Term start, string limit)
    {
        string function = cell.Storage switch
        {
            Storage.Data => $"ReadRun<{cell.Type}>",
            Storage.Point => "ReadRun",
            _ => "Run",
        };
        return $"{Aliases.Lanes}.{function}({method.Memory.Span(cell, source)}, {Terms.Write(start)}, {limit})";
    }

    private string Columns(Load load, Term start, string limit)
    {
        var source = load.Source!.Value;
        string work = method.Names["work"], site = Invariant($"{method.Unit.Site(load)}");
        if (!Terms.IsVector(source) && !Terms.IsVector(Count) && method.Mask is null && load.Cell.Type == "double")
        {
            // A field is the same array throughout, and a span has no identity.
            bool isSpan = source.Node.Text.StartsWith(Vectorizing.StackOnly, StringComparison.Ordinal);
            string owner = source.Node.Operation == Operation.Input ? work : isSpan ? "null" : Terms.Local(source);
            string data = method.Memory.Span(load.Cell, source);
            return Declare(load.Cell, source, $"{work}.Transpose({site}, {owner}, {data}, {Terms.Write(start)}, {limit})");
        }

        var plain = new PlainWriter(method);
        string lane = method.Names["lane"], span = method.Names.Fill(load.Cell.Name, [plain.Input(source)]);
        string row = $"{Aliases.Lanes}.ReadRun<{load.Cell.Type}>({span}, {plain.Input(start)}, {plain.Input(Count)})";
        string run = Declare(load.Cell, source, $"{work}.Columns({site}, {limit})");
        plain.OpenLanes(lane);
        Code.Line($"{Aliases.Lanes}.Spread({row}, {run}, {lane});").Close().Gap();
        return run;
    }
}
