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
        {
            OpenEarly(loop, Reach.Within(loop), Count > Count.Of(0));
            OpenMatrices();
        }

        var growing = reached.OfType<Allocate>().Select(static allocation => allocation.Storage).ToSet();
        Dictionary<(string, Term?, Term), string> opened = [];
        Dictionary<Statement, string> runs = [];
        foreach (var (statement, cell, source, start) in Steps(loop))
        {
            bool differs = Differs(source, start);
            if (growing.Contains(cell.Storage) || (differs && !(keepsColumns && HasColumns(cell))))
                continue;

            // A whole product takes the columns as they are.
            if (method.Layers.ContainsKey(loop.Counter) && method.EarlyRuns.ContainsKey(statement))
                continue;

            if (!opened.TryGetValue((cell.Name, source, start), out string? run))
                run = Declare(cell, source, differs ? SliceOfColumns((Load)statement, start, limit) : Slice(cell, source, start, limit));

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

                method.EarlyRuns[statement] = (Early((Load)statement, start, isEntered.Choose(count, count.Of(0))), count.Of(0));
            }

            OpenEarly(nested, changing, isEntered & (count > count.Of(0)));
        }
    }

    /// <summary>Copies now, in one piece, the data of which each iteration's nested loop steps through the next part.</summary>
    private void OpenMatrices()
    {
        var stride = new Stride(loop);
        foreach (var nested in loop.Body.OfType<Loop>().Where(one => one.IsCounted && !Terms.IsVector(one.Count!.Value)))
        {
            foreach (var (statement, cell, source, start) in Steps(nested))
            {
                if (HasColumns(cell) && Differs(source, start) && stride.IsInvariant(source!.Value) && !method.EarlyRuns.ContainsKey(statement)
                    && stride.Line(start) is var (first, step) && step == nested.Count)
                {
                    var width = step.AtLeastZero();
                    method.EarlyRuns[statement] = (Early((Load)statement, first, Count.AtLeastZero() * width), loop.Counter * width);
                }
            }
        }
    }

    private string Early(Load load, Term start, Term length) =>
        new RunWriter(method, loop with { Count = length }).Columns(load, start, Terms.Local(length));

    private string SliceOfColumns(Load load, Term start, string limit)
    {
        var (columns, first) = method.EarlyRuns.TryGetValue(load, out var early) ? early : (Columns(load, start, limit), start.Of(0));
        return $"{columns}.Slice({Terms.Write(first)}, {limit})";
    }

    private string Declare(Cell cell, Term? source, string value, string suffix = "Run")
    {
        string run = method.Names.Fresh((cell.Storage == Storage.Data ? source?.Name ?? "data" : cell.Name.Trim()) + suffix);
        Code.Line($"var {run} = {value};");
        return run;
    }

    private string Slice(Cell cell, Term? source, Term start, string limit)
    {
        // The tape has room for every run, even for an empty one.
        if (cell.Storage == Storage.Tape)
            return $"{method.Memory.Span(cell, source)}.Slice({Terms.Write(start)}, {limit})";

        string function = cell.Storage switch
        {
            Storage.Data => $"ReadSteps<{cell.Type}>",
            Storage.Point => "ReadSteps",
            _ => "Steps",
        };
        return $"{Aliases.Lanes}.{function}({method.Memory.Span(cell, source)}, {Terms.Write(start)}, {limit})";
    }

    /// <summary>The reverse sweep uses the forward one's columns where it can still see them.</summary>
    private string Columns(Load load, Term start, string limit) =>
        Terms.Once(Invariant($"{method.Unit.Site(load)} {load.Source} {start} {Count}"), () => NewColumns(load, start, limit));

    private string NewColumns(Load load, Term start, string limit)
    {
        var source = load.Source!.Value;
        string work = method.Names["work"], site = Invariant($"{method.Unit.Site(load)}");
        if (!Terms.IsVector(source) && !Terms.IsVector(Count) && method.Mask is null && load.Cell.Type == "double")
        {
            // A field is the same array throughout, and a span has no identity.
            bool isSpan = source.Node.Text.StartsWith(Vectorizing.StackOnly, StringComparison.Ordinal);
            string owner = source.Node.Operation == Operation.Input ? work : isSpan ? "null" : Terms.Local(source);
            string data = method.Memory.Span(load.Cell, source);
            return Declare(load.Cell, source, $"{work}.Transpose({site}, {owner}, {data}, {Terms.Write(start)}, {limit})", "Columns");
        }

        var plain = new PlainWriter(method);
        string lane = method.Names["lane"], span = method.Names.Fill(load.Cell.Name, [plain.Input(source)]);
        string row = $"{Aliases.Lanes}.ReadRun<{load.Cell.Type}>({span}, {plain.Input(start)}, {plain.Input(Count)})";
        string run = Declare(load.Cell, source, $"{work}.Columns({site}, {limit})", "Columns");
        plain.OpenLanes(lane);
        Code.Line($"{Aliases.Lanes}.Spread({row}, {run}, {lane});").Close().Gap();
        return run;
    }
}
