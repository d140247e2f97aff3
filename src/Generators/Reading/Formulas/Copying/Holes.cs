using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The inputs and outputs of one piece of plain code, and the text that stands for them.</summary>
/// <param name="reader">The routine that is being read.</param>
/// <param name="refusal">What to say if an input depends on the variables, or null if the code is flat in its inputs.</param>
internal sealed class Holes(Reader reader, Refusal? refusal)
{
    private readonly List<Term> _inputs = [];
    private readonly List<Term> _outputs = [];

    /// <summary>An expression of a type that has this value.</summary>
    public string Take(Value value, ITypeSymbol type) => value switch
    {
        _ when value.IsAbsent => $"default({reader.Name(type)})",
        Items { All: [var has, var content] } when type.IsNullable() =>
            $"({Take(has, reader.Project.Flag)} ? ({reader.Name(type)}){Take(content, type.Underlying())} : null)",
        Items tuple when type.IsTupleType && tuple.All.Length > 1 => $"(({reader.Name(type)})({TakeItems(tuple, type)}))",
        Items { All: [var real, var imaginary] } when type.Is(ObjectTypes.Complex) =>
            $"new {reader.Name(type)}({Take(real, reader.Project.Real)}, {Take(imaginary, reader.Project.Real)})",
        Items parts => Take(Assemble(parts, type)),
        View { Source.Term: var source, IsWhole: true } => $"(({reader.Name(type)}){Take(source)})",
        View { Source.Term: var source } view => $"(({reader.Name(type)}){Take(source)}).Slice({Take(view.Offset)}, {Take(view.Length)})",
        View view when refusal is null && reader.Layouts.IsReadOnly(view.Memory) => $"(({reader.Name(type)}){Take(Snapshot(view))})",
        Scalar when type.IsFloat() => $"((float){Take(reader.As(Kind.Real, value))})",
        Scalar => Take(reader.As(type.Holds(), value)),
        _ => throw new NotDifferentiableException(refusal ?? Refusals.Mixed(reader.Code.Syntax)),
    };

    public string Take(Term term)
    {
        if (!_inputs.Contains(term))
            _inputs.Add(term);

        return Template.Input(_inputs.IndexOf(term));
    }

    /// <summary>A new leaf, and the text that assigns it.</summary>
    public (Term Leaf, string Target) Give(ITypeSymbol type, string? name = null)
    {
        _outputs.Add(reader.Graph.Leaf(type.Holds(), name, reader.Label(type)));
        return (_outputs[^1], Template.Output(_outputs.Count - 1));
    }

    /// <summary>Adds an expression, whose value is the only output.</summary>
    public void AddExpression(string code, Effect effect, bool canThrow = false, bool hasCalls = false) =>
        reader.Code.Add(new Plain(code, [.. _inputs], [.. _outputs], effect, IsExpression: true) { HasCalls = hasCalls }, refusal, canThrow);

    public void AddStatements(IEnumerable<string> lines, Effect effect, bool canThrow = false, bool hasCalls = false)
    {
        string code = string.Join($"{Template.LineBreak}", lines);
        reader.Code.Add(new Plain(code, [.. _inputs], [.. _outputs], effect, IsExpression: false) { HasCalls = hasCalls }, refusal, canThrow);
    }

    /// <summary>A struct that is put together from its fields, without a constructor.</summary>
    private Term Assemble(Items parts, ITypeSymbol type)
    {
        var holes = new Holes(reader, refusal);
        string whole = Template.Local("whole");
        string Assignment(Part part, int position) =>
            $"{reader.Members.Text(whole, type, part.Field!, writes: true)} = {holes.Take(parts.All[position], part.Type)};";

        var (leaf, target) = holes.Give(type);
        string declaration = $"var {whole} = default({reader.Name(type)});";
        holes.AddStatements([declaration, .. reader.Project.Parts(type).Select(Assignment), $"{target} = {whole};"], Effect.None);
        return leaf;
    }

    private string TakeItems(Items tuple, ITypeSymbol type) =>
        string.Join(", ", reader.Project.Parts(type).Select((part, position) => Take(tuple.All[position], part.Type)));

    /// <summary>A plain array with the numbers of a span that nothing can write.</summary>
    private Term Snapshot(View view)
    {
        var holes = new Holes(reader, null);
        var array = holes.Give(reader.Project.Compilation.CreateArrayTypeSymbol(reader.Project.Real)).Leaf;
        holes.AddExpression($"new double[{holes.Take(view.Length)}]", Effect.Unknown);
        reader.Code.For(view.Length, index =>
        {
            var element = reader.Spans.At(view, index).Get();
            reader.Plain.Run(one => $"{one.Take(array)}[{one.Take(index)}] = {one.Take(element, reader.Project.Real)};", null);
        });
        return array;
    }
}
