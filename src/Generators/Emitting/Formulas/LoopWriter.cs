using Composable.Generators.Passes;
using Composable.Generators.Representation;

namespace Composable.Generators.Emitting.Formulas;

/// <summary>Writes a loop: what it does not change, then the spans that it steps through, then its iterations.</summary>
internal sealed class LoopWriter(MethodWriter method, Loop loop)
{
    private Dictionary<Statement, string> _runs = [];

    private CodeWriter Code => method.Code;

    private Dialect Dialect => method.Dialect;

    private TermWriter Terms => method.Terms;

    private bool IsRagged => loop.Count is { } count && Terms.IsVector(count);

    /// <summary>Whether the library's products for a row in each lane may do some of its work.</summary>
    private bool HasKernels => method.Lanes is not null && !Dialect.IsGeneric && loop.IsCounted && !IsRagged;

    public void Write()
    {
        var inner = Reach.Within(loop);
        HashSet<Term> seen = [];
        foreach (var use in loop.Body.All().SelectMany(Needs))
            Terms.Hoist(use, inner, seen);

        string? limit = loop.Count is { } count ? Limit(count) : null;
        if (loop.IsCounted)
            _runs = new RunWriter(method, loop).Open(limit!);

        if (method.Layers.TryGetValue(loop.Counter, out var replacement))
        {
            replacement();
            return;
        }

        var layers = HasKernels && method.Mask is null ? new LayerWriter(method, loop, limit!) : null;
        layers?.Open();
        if (loop.Trips is { } trips)
            Code.Line($"{Dialect.Type(Kind.Integer, "", Terms.IsVector(trips))} {Terms.Define(trips)} = default;");

        string counter = method.Names.Fresh(loop.Counter.Name);
        foreach (var run in _runs)
            method.Memory.Elements[run.Key] = $"{run.Value}[{counter}]";

        List<Action> parts = [];
        bool hasCalls = false;
        if (method.Unit.VectorizesLoops && loop.Body.Count > 0 && Vectorizing.HasVectorIterations(loop))
        {
            Code.Line($"int {counter} = 0;");
            WriteVectors(counter, limit!, inner);
            Code.Line($"for (; {counter} < {limit}; {counter}++)");
        }
        else
        {
            parts = method.Lanes is null ? [] : [.. Sums().Select(method.OpenPart)];
            hasCalls = HasKernels && new ProductWriter(method, loop, _runs).TryWrite(limit!);
            Code.Line(Header(counter, limit));
        }

        method.Nested(loop, () => Enter(counter), () => method.Write(loop.Body));
        (hasCalls ? Code.Close() : Code).Gap();
        parts.ForEach(static close => close());
        layers?.Close();
    }

    /// <summary>The terms that the lines of a statement have.</summary>
    private IEnumerable<Term> Needs(Statement statement) =>
        statement is Loop { Count: { } count } && !Terms.IsVector(count) ? statement.Uses.Append(count.AtLeastZero()) : statement.Uses;

    /// <summary>The variables that an innermost loop only adds to.</summary>
    private IEnumerable<Cell> Sums() => !loop.IsInnermost
        ? []
        : loop.Body.Where(static statement => statement.Touched is { IsVariable: true, Holds: Kind.Real })
            .GroupBy(static statement => statement.Touched!)
            .Where(static uses => uses.All(static use => use is Store { Adds: true }))
            .Select(static uses => uses.Key);

    private string Limit(Term count)
    {
        if (!IsRagged)
            return Terms.Local(count.AtLeastZero());

        string most = method.Names.Fresh("most");
        Code.Line($"int {most} = {Aliases.Lanes}.Most({Terms.Local(count)}, {method.MaskOrAll});");
        return most;
    }

    private string Header(string counter, string? limit)
    {
        // The JIT makes better code of a loop that counts up.
        if (loop.Descends && !Vectorizing.HasVectorIterations(loop))
            return $"for (int {counter} = {limit} - 1; {counter} >= 0; {counter}--)";

        string? running = loop.While is { } flag && !method.IsVector(flag) ? method.Variable(flag) : null;
        string test = string.Join(" && ", new[] { limit is null ? null : $"{counter} < {limit}", running }.OfType<string>());
        return $"for (int {counter} = 0; {test}; {counter}++)";
    }

    /// <summary>Starts an iteration, and returns the mask of the lanes that take part if not all do.</summary>
    private string? Enter(string counter)
    {
        Terms.Bind(loop.Counter, counter);
        string? running = loop.While is { } flag && method.IsVector(flag) ? method.Variable(flag) : null;
        string? counting = IsRagged ? Terms.Operand(loop.Counter < loop.Count!.Value) : null;
        string? mask = (running ?? counting) is null ? null : method.Narrowed(string.Join(" & ", new[] { running, counting }.OfType<string>()));
        if (running is not null)
            Code.Line($"if (!{Aliases.Math}.Any({mask}))").Indented("break;").Gap();

        // A lane of a mask that is set is −1 as an integer.
        if (loop.Trips is { } trips)
            Code.Line(mask is null ? $"{Terms.Write(trips)}++;" : $"{Terms.Write(trips)} -= {Aliases.Lanes}.Narrow({mask});");

        return mask;
    }

    /// <summary>Writes the iterations that fill whole vectors. A scalar loop takes the rest.</summary>
    private void WriteVectors(string counter, string limit, Reach inner)
    {
        string width = $"{Dialect.RealVector}.Count";
        var sums = loop.Body.OfType<Store>().Select(static store => store.Cell).Where(static cell => cell.IsVariable).Distinct()
            .ToDictionary(static cell => cell, cell => method.Names.Fresh(cell.Name + "Lanes"));
        Code.Line($"if ({limit} >= {width})").Open().Lines(sums.Values.Select(sum => $"var {sum} = {Dialect.RealVector}.Zero;"));
        Code.Line($"for (; {counter} <= {limit} - {width}; {counter} += {width})");
        method.Nested(loop, static () => null, () =>
        {
            Terms.IsVector = inner.Has;
            Terms.Bind(loop.Counter, $"{Aliases.Vector}.CreateSequence({counter}, 1)");
            foreach (var statement in loop.Body)
            {
                Code.Line(statement switch
                {
                    Load load => $"var {Terms.Define(MemoryWriter.Named(load))} = {Aliases.Lanes}.Load({_runs[load]}, {counter});",
                    Store { Cell.IsVariable: true } sum => method.Assignment(sums[sum.Cell], sum, isVector: true, mask: null),
                    Store store => $"{Aliases.Lanes}.{(store.Adds ? "Add" : "Store")}({_runs[store]}, {counter}, {Terms.Vector(store.Value)});",
                    _ => throw new InvalidOperationException("Only loads and stores are vectorised."),
                });
            }
        });
        Code.Gap().Lines(sums.Select(sum => sum.Key.Holds == Kind.Flag
            ? $"{method.Variable(sum.Key)} |= {Aliases.Math}.Any({sum.Value});"
            : $"{method.Variable(sum.Key)} += {Aliases.Vector}.Sum({sum.Value});"));
        Code.Close().Gap();
    }
}
