using Composable.Generators.Derivatives;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>
/// Writes a subroutine as a method, and the calls of it. The method takes its ports, its free variables, the memory and the
/// locals that it needs from the routine, and in vector code the mask of the running lanes.
/// </summary>
internal sealed class SubroutineWriter
{
    private readonly Unit _unit;
    private readonly Subroutine _subroutine;
    private readonly Block _body;
    private readonly (Cell Cell, bool IsWritten)[] _variables;
    private readonly Local[] _locals;

    public SubroutineWriter(Unit unit, Subroutine subroutine, string name)
    {
        _unit = unit;
        _subroutine = subroutine;
        _body = unit.Calls.Body(subroutine);
        Name = name;
        var written = unit.Calls.Written(_body);
        var ports = MemoryWriter.Cells(_body).Where(cell => cell.PortOf == subroutine).Distinct();
        _variables = [.. ports.Concat(unit.Calls.Free(subroutine)).Select(cell => (cell, written.Contains(cell)))];
        var reached = unit.Calls.Reached(_body);
        _locals = [.. Givens(reached).Concat(Spans(reached)).Concat(unit.Arenas.SelectMany(arena => Parts(arena, reached))).Distinct()];
    }

    public string Name { get; }

    /// <summary>The ports that a caller passes.</summary>
    public IEnumerable<Cell> Ports => _variables.Select(static variable => variable.Cell).Where(static cell => cell.IsPort);

    private Dialect Dialect => _unit.Dialect;

    private bool TakesMask => _unit.Lanes?.IsMasked(_subroutine) == true;

    private string GenericName => Dialect.IsGeneric ? $"{Name}<{Dialect.Number}>" : Name;

    public string Call(MethodWriter caller)
    {
        string[] arguments =
        [
            .. _variables.Select(variable => Modifier(variable.IsWritten) + caller.Variable(variable.Cell)),
            .. _locals.Select(local => Modifier(local.IsWritten) + caller.Names[local.Key]),
            .. TakesMask ? [caller.MaskOrAll] : Array.Empty<string>(),
        ];
        return $"this.{GenericName}({string.Join(", ", arguments)});";
    }

    /// <param name="code">Receives the lines.</param>
    /// <param name="names">The method's locals, of which none is taken yet.</param>
    /// <param name="open">Writes the method's head, from its signature.</param>
    public void Write(CodeWriter code, Names names, Action<string> open)
    {
        var method = new MethodWriter(code, names, _unit, _body, TakesMask ? names["running"] : null);
        string[] parameters =
        [
            .. _variables.Select(variable => $"{Modifier(variable.IsWritten)}{method.TypeOf(variable.Cell)} {method.Receive(variable.Cell)}"),
            .. _locals.Select(local => $"{Modifier(local.IsWritten)}{local.Type} {names[local.Key]}"),
            .. TakesMask ? [$"{Dialect.RealVector} {method.Mask}"] : Array.Empty<string>(),
        ];
        open($"void {GenericName}({string.Join(", ", parameters)})");

        // These frames are larger than the user's, and a stack overflow cannot be caught.
        if (_unit.Calls.IsRecursive(_subroutine))
            code.Line("global::System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();");

        method.WriteSubroutine();
    }

    private static string Modifier(bool isWritten) => isWritten ? "ref " : "";

    /// <summary>The locals of the routine's method that the statements name.</summary>
    private IEnumerable<Local> Givens(List<Statement> reached)
    {
        var inputs = Term.UsedBy(reached)
            .Where(static term => term.Node.Operation == Operation.Input && Template.StartsWithLocal(term.Node.Text))
            .ToLookup(static input => input.Node.Text.StartsWith(NearbyPiece.Search, StringComparison.Ordinal));
        foreach (var input in inputs[false])
            yield return new(Template.Key(input.Node.Text), Dialect.Type(input.Kind, "", _unit.Lanes?.Differs(input) == true));

        if (inputs[true].Any() || reached.OfType<Handover>().Any(static handover => handover.Code.Contains(NearbyPiece.Search)))
            yield return new(Template.Key(NearbyPiece.Search), $"{Dialect.Runtime}.PieceSearch<{Dialect.Number}>", IsWritten: true);

        // A loop of a model's vector code may copy data into columns.
        if (reached.Exists(one => MethodWriter.NeedsWork(one) || (one is Loop && _unit.Lanes is not null && !Dialect.IsGeneric)))
            yield return new("work", Aliases.Work);
    }

    private IEnumerable<Local> Spans(List<Statement> reached)
    {
        foreach (var statement in reached)
        {
            if (statement is Load { Cell.Storage: Storage.Point } load)
                yield return new(load.Cell.Name, "global::System.ReadOnlySpan<double>");
            else if (statement is Store { Cell.Storage: Storage.Sums } store)
                yield return _unit.Lanes?.Differs(store.Index) == false ? new("laneSums", OwnSpan) : new("sums", "global::System.Span<double>");
        }
    }

    private string OwnSpan => $"global::System.Span<{_unit.OwnElement}>";

    private IEnumerable<Local> Parts(Arena arena, List<Statement> reached)
    {
        var allocations = reached.OfType<Allocate>().Where(allocation => allocation.Storage == arena.Storage).ToList();
        bool grows = allocations.Exists(static allocation => !allocation.Releases);
        var touched = reached.SelectMany(static one => one.Cells).Where(cell => cell.Storage == arena.Storage);
        foreach (string span in grows ? arena.Spans : touched.Select(Arena.Key))
            yield return new(span, OwnSpan, grows);

        if (allocations.Count > 0)
            yield return new(arena.Top, "int", IsWritten: true);
    }

    /// <summary>A parameter that has the same key among the names of the caller and of the callee.</summary>
    private sealed record Local(string Key, string Type, bool IsWritten = false);
}
