using System.Collections.Immutable;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The receiver or a parameter of a method.</summary>
/// <param name="Parameter">The parameter, or null for the receiver.</param>
/// <param name="Variable">What the analysis found for it.</param>
/// <param name="IsReference">Whether it is another name for the caller's variable.</param>
internal sealed record Input(IParameterSymbol? Parameter, Variable Variable, bool IsReference)
{
    public string Name => Parameter?.Name ?? "self";
}

/// <summary>Reads the helpers that are recursive, or large and repeated, once each, and calls them.</summary>
/// <remarks>
/// Numbers and addresses pass through ports. What has no words, such as a delegate, or a variable that others can reach, is built
/// into the subroutine, so a method gets one subroutine for each set of those.
/// </remarks>
internal sealed class Subroutines(Reader reader)
{
    /// <summary>A method that is read within itself this often builds in something new each time, and would never end.</summary>
    private const int MostForms = 8;

    private readonly List<Form> _forms = [];
    private readonly List<Scope> _open = [];

    public static Input[] Inputs(Scope scope) =>
    [
        .. scope.Callee.HasThis ? [new Input(null, scope.This, scope.This.Type!.IsValueType)] : Array.Empty<Input>(),
        .. scope.Callee.Parameters.Select(parameter => new Input(parameter, scope.VariableOf(parameter), parameter.RefKind != RefKind.None)),
    ];

    /// <summary>Notes that a method is being read, until the result is disposed.</summary>
    public IDisposable Entering(Scope scope)
    {
        if (scope.Callers.Count > 1 && _open.Count(one => one == scope) >= MostForms)
        {
            throw reader.Refuse($"'{scope.Callee.Method.Name}' calls itself with ever new delegates or references. "
                + "Pass on the same ones, or write the recursion as a loop");
        }

        _open.Add(scope);
        return new Exit(_open);
    }

    /// <summary>Whether a subroutine may write a variable of its caller's: one that it captures, or is given by reference.</summary>
    public bool CanReach(Cell cell) => reader.Captured.Contains(cell) || _forms.SelectMany(static form => form.Passings).Any(
        passing => passing is SameSlot { Slot: var slot } && (slot is ComputedSlot || (slot is StoredSlot stored && stored.Cells.Contains(cell))));

    public Value Call(Scope scope, Frame? outer, Slot[] operands)
    {
        var inputs = Inputs(scope);
        var given = inputs.Select((_, index) => Give(inputs, operands, index)).ToList();
        Passing[] passings = [.. given.Select(static one => one.Passing)];
        var form = _forms.Find(one => one.Scope == scope && one.Outer == outer && one.Passings.SequenceEqual(passings))
            ?? Define(scope, outer, passings);
        StoreAll(form.Arguments, [.. given.Select(static one => one.Value)]);
        reader.Code.Add(new Call(form.Subroutine));

        var results = form.Results.Select(static port => port?.Get()).ToList();
        for (int index = 0; index < inputs.Length; index++)
        {
            if (results[index] is { } changed)
                operands[index].Set(changed);
        }

        return results[^1] ?? reader.Code.Nothing;
    }

    /// <summary>Finding the words of a value may call another subroutine, so no port is set before all are found.</summary>
    private static void StoreAll(StoredSlot?[] ports, Value?[] values)
    {
        var words = ports.Select((port, index) => values[index] is { IsAbsent: false } value ? port?.Layout.Flatten(value) : null).ToList();
        for (int index = 0; index < ports.Length; index++)
            ports[index]?.Store(words[index] ?? []);
    }

    /// <summary>How an operand is passed, and what goes through its port.</summary>
    private (Passing Passing, Value? Value) Give(Input[] inputs, Slot[] operands, int index)
    {
        var (input, operand) = (inputs[index], operands[index]);
        if (input.IsReference && operand is StoredSlot { Start: { } address } element)
            return (new ByAddress(element.Layout, element.Cells), address);

        if (input.IsReference && operand is not FixedSlot && !IsPrivate(inputs, operands, index))
            return (new SameSlot(operand), null);

        // The model's own objects stay inputs, which later passes know not to change.
        var value = operand.Get();
        bool isBuiltIn = LayoutOf(input).HoldsCode || value is Scalar { Term: { Kind: Kind.Object, Node.Operation: Operation.Input } };
        return isBuiltIn ? (new SameValue(value), null) : (new ByValue(), value);
    }

    /// <summary>Whether the method has no other way to a variable, so that its value can go in and come back.</summary>
    private bool IsPrivate(Input[] inputs, Slot[] operands, int index)
    {
        if (operands[index] is not StoredSlot { Layout.HoldsCode: false } own || own.Cells.Any(reader.Captured.Contains))
            return false;

        bool Overlaps(Slot other, int position) => position != index && inputs[position].IsReference
            && (inputs[position].Variable.IsAssigned || inputs[index].Variable.IsAssigned)
            && (other is ComputedSlot || (other is StoredSlot stored && stored.Cells.Intersect(own.Cells).Any()));
        return !operands.Where(Overlaps).Any();
    }

    private Layout LayoutOf(Input input) => reader.Layouts.Of(input.Variable.Shape, input.Variable.Type!, int.MaxValue);

    private Form Define(Scope scope, Frame? outer, Passing[] passings)
    {
        var inputs = Inputs(scope);
        var subroutine = new Subroutine(scope.Callee.Method.AssociatedSymbol?.Name ?? scope.Callee.Method.Name);
        var result = scope.Result.Type.IsVoid() ? null : reader.Layouts.Of(scope.Result.Shape, scope.Result.Type!, 0);
        if (result is { HoldsCode: true })
            throw reader.Refuse($"'{subroutine.Name}' is recursive or large, and returns a delegate or a query. Return numbers");

        var form = new Form(scope, outer, passings, subroutine, [.. inputs.Select(Argument)], [.. inputs.Select(After), Port(result, "result")]);
        _forms.Add(form);
        reader.Code.Define(subroutine, () => Read(form, inputs));
        return form;

        StoredSlot? Argument(Input input, int index) => passings[index] switch
        {
            ByValue => Port(LayoutOf(input), input.Name),
            ByAddress => Port(new WordLayout(reader, reader.Project.Integer), input.Name + "At"),
            _ => null,
        };

        StoredSlot? After(Input input, int index) =>
            input is { IsReference: true, Variable.IsAssigned: true } && passings[index] is ByValue or SameValue
                ? Port(LayoutOf(input), input.Name + "After")
                : null;

        StoredSlot? Port(Layout? layout, string name)
        {
            Cell CellOf(Word word) => new(Storage.Variable, word.Kind, name + word.Name, word.Label) { PortOf = subroutine };
            return layout is null ? null : new StoredSlot(reader, layout, [.. layout.Words.Select(CellOf)]);
        }
    }

    private void Read(Form form, Input[] inputs)
    {
        var values = form.Arguments.Select(static port => port?.Get()).ToList();
        Slot[] slots = [.. inputs.Select((input, index) => Receive(input, form.Passings[index], values[index]))];
        var result = reader.Calls.Inline(form.Scope, form.Outer, slots).Get();
        StoreAll(form.Results, [.. slots.Select((slot, index) => form.Results[index] is null ? null : slot.Get()), result]);
    }

    private Slot Receive(Input input, Passing passing, Value? value)
    {
        if (passing is SameSlot same)
            return same.Slot;

        if (passing is ByAddress element)
            return new StoredSlot(reader, element.Layout, element.Cells, reader.As(Kind.Integer, value!));

        value ??= ((SameValue)passing).Value;
        return input.IsReference ? reader.NewSlot(input.Variable, input.Name, value) : new FixedSlot(value);
    }

    /// <summary>How an input reaches a subroutine. Calls that agree in these share one.</summary>
    private abstract record Passing;

    private sealed record ByValue : Passing;

    /// <summary>A reference into scratch, of which the position passes through a port.</summary>
    private sealed record ByAddress(Layout Layout, Cell[] Cells) : Passing
    {
        public bool Equals(ByAddress? other) => other is not null && Cells.SequenceEqual(other.Cells);

        public override int GetHashCode() => Cells.Length;
    }

    private sealed record SameValue(Value Value) : Passing;

    private sealed record SameSlot(Slot Slot) : Passing;

    /// <summary>One subroutine of a method.</summary>
    /// <param name="Scope">The method.</param>
    /// <param name="Outer">The frame whose locals it sees.</param>
    /// <param name="Passings">How each input reaches it.</param>
    /// <param name="Subroutine">Its name in the statements.</param>
    /// <param name="Arguments">The ports of each input.</param>
    /// <param name="Results">The ports by which each reference's last value comes back, and last those of the method's result.</param>
    private sealed record Form(Scope Scope, Frame? Outer, Passing[] Passings, Subroutine Subroutine, StoredSlot?[] Arguments, StoredSlot?[] Results);

    private sealed class Exit(List<Scope> open) : IDisposable
    {
        public void Dispose() => open.RemoveAt(open.Count - 1);
    }
}
