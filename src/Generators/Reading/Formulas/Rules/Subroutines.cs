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
            throw reader.Refuse(
                $"'{scope.Callee.Method.Name}' calls itself with ever new delegates or references. Pass on the same ones, or write the recursion as a loop");
        }

        _open.Add(scope);
        return new Exit(_open);
    }

    /// <summary>Whether a subroutine may write a variable of its caller's: one that it captures, or is given by reference.</summary>
    public bool CanReach(Cell cell) => reader.Captured.Contains(cell)
        || _forms.SelectMany(static form => form.BuiltIn).Any(built => built is ComputedSlot || (built is StoredSlot slot && slot.Cells.Contains(cell)));

    public Value Call(Scope scope, Frame? outer, Slot[] operands)
    {
        var inputs = Inputs(scope);
        var layouts = inputs.Select(input => reader.Layouts.Of(input.Variable.Shape, input.Variable.Type!, int.MaxValue)).ToArray();
        var values = inputs.Select((input, index) => IsCopied(input, operands[index], inputs, operands) ? operands[index].Get() : null).ToArray();
        object?[] built = [.. values.Select((value, index) => value is null ? operands[index] : layouts[index].HoldsCode || IsConstant(value) ? value : (object?)null)];
        var form = _forms.Find(one => one.Scope == scope && one.Outer == outer && one.BuiltIn.SequenceEqual(built)) ?? Define(scope, outer, built, layouts);

        // Finding the words may call another subroutine, so no port is set before all are found.
        var words = form.Arguments.Select((port, index) => values[index] is { IsAbsent: false } value ? port?.Layout.Flatten(value) : null).ToList();
        for (int index = 0; index < words.Count; index++)
            form.Arguments[index]?.Store(words[index] ?? []);

        reader.Code.Add(new Call(form.Subroutine));
        var result = form.Result?.Get() ?? reader.Code.Nothing;
        var changed = form.Outputs.Select(static port => port?.Get()).ToList();
        for (int index = 0; index < changed.Count; index++)
        {
            if (changed[index] is { } value)
                operands[index].Set(value);
        }

        return result;
    }

    /// <summary>The model's own objects stay inputs, which later passes know not to change.</summary>
    private static bool IsConstant(Value value) => value is Scalar { Term: { Kind: Kind.Object, Node.Operation: Operation.Input } };

    /// <summary>Whether a value can go in and come back, which is the same as a reference if the method has no other way to the variable.</summary>
    private bool IsCopied(Input input, Slot operand, Input[] inputs, Slot[] operands)
    {
        if (!input.IsReference || operand is FixedSlot)
            return true;

        bool Overlaps(Slot other, int index) => inputs[index] != input && inputs[index].IsReference
            && (inputs[index].Variable.IsAssigned || input.Variable.IsAssigned)
            && (other is ComputedSlot || (other is StoredSlot stored && stored.Cells.Intersect(((StoredSlot)operand).Cells).Any()));
        return operand is StoredSlot { Layout.HoldsCode: false } own && own.Cells.All(cell => cell.IsVariable && !reader.Captured.Contains(cell))
            && !operands.Where(Overlaps).Any();
    }

    private Form Define(Scope scope, Frame? outer, object?[] built, Layout[] layouts)
    {
        var inputs = Inputs(scope);
        var subroutine = new Subroutine(scope.Callee.Method.AssociatedSymbol?.Name ?? scope.Callee.Method.Name);
        StoredSlot Port(Layout layout, string name) => new(
            reader, layout, [.. layout.Words.Select(word => new Cell(Storage.Variable, word.Kind, name + word.Name, word.Label) { PortOf = subroutine })]);

        var result = scope.Result.Type.IsVoid() ? null : reader.Layouts.Of(scope.Result.Shape, scope.Result.Type!, 0);
        if (result is { HoldsCode: true })
            throw reader.Refuse($"'{subroutine.Name}' is recursive or large, and returns a delegate or a query. Return numbers");

        var arguments = inputs.Select((input, index) => built[index] is null ? Port(layouts[index], input.Name) : null).ToArray();
        var form = new Form(scope, outer, built, subroutine, arguments)
        {
            Outputs = [.. inputs.Select((input, index) => input is { IsReference: true, Variable.IsAssigned: true } && built[index] is not Slot ? Port(layouts[index], input.Name + "After") : null)],
            Result = result is null ? null : Port(result, "result"),
        };
        _forms.Add(form);
        reader.Code.Define(subroutine, () => Read(form, inputs));
        return form;
    }

    private void Read(Form form, Input[] inputs)
    {
        var values = form.Arguments.Select((port, index) => port?.Get() ?? form.BuiltIn[index] as Value).ToList();
        Slot[] slots = [.. inputs.Select((input, index) => form.BuiltIn[index] as Slot
            ?? (input.IsReference ? reader.NewSlot(input.Variable, input.Name, values[index]!) : new FixedSlot(values[index]!)))];
        var result = reader.Calls.Inline(form.Scope, form.Outer, slots).Get();
        List<(StoredSlot Port, Value Value)> outputs = [.. form.Outputs.Select((port, index) => (port!, port is null ? result : slots[index].Get())), (form.Result!, result)];
        var words = outputs.Where(static one => one.Port is not null && !one.Value.IsAbsent).Select(static one => (one.Port, Words: one.Port.Layout.Flatten(one.Value))).ToList();
        words.ForEach(static one => one.Port.Store(one.Words));
    }

    /// <summary>One subroutine of a method.</summary>
    /// <param name="Scope">The method.</param>
    /// <param name="Outer">The frame whose locals it sees.</param>
    /// <param name="BuiltIn">For each input, the value or the slot that it always has, or null if it has ports.</param>
    /// <param name="Subroutine">Its name in the statements.</param>
    /// <param name="Arguments">The ports of each input.</param>
    private sealed record Form(Scope Scope, Frame? Outer, object?[] BuiltIn, Subroutine Subroutine, StoredSlot?[] Arguments)
    {
        /// <summary>The ports by which each reference's last value comes back.</summary>
        public required StoredSlot?[] Outputs { get; init; }

        public required StoredSlot? Result { get; init; }
    }

    private sealed class Exit(List<Scope> open) : IDisposable
    {
        public void Dispose() => open.RemoveAt(open.Count - 1);
    }
}
