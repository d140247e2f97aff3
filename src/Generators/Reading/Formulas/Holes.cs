using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>The inputs and outputs of one piece of plain code, and the text that stands for them.</summary>
internal sealed class Holes(Reader reader, NotDifferentiableException? refusal)
{
    private readonly List<Term> _inputs = [];
    private readonly List<Term> _outputs = [];

    /// <summary>An expression of a type that has this value.</summary>
    public string Take(Value value, ITypeSymbol type) => value switch
    {
        Items tuple => $"(({type.FullName()})({string.Join(", ", tuple.All.Select((item, index) => Take(item, type.TupleItems()![index])))}))",
        View { Source: { } source, IsWhole: true } => $"(({type.FullName()}){Take(source)})",
        View { Source: { } source } view => $"(({type.FullName()}){Take(source)}).Slice({Take(view.Offset)}, {Take(view.Length)})",
        View view => throw reader.Spans.Escape(view.Cell, refusal ?? reader.ForeignWrite()),
        Instance instance => throw reader.Choices.MakePlain(instance.Type, refusal ?? reader.ForeignWrite()),
        Function function => throw reader.Choices.MakePlain(function.Syntax, refusal ?? reader.ForeignWrite()),
        Jagged jagged => throw reader.Choices.MakePlain(jagged.Syntax, refusal ?? reader.ForeignWrite()),
        Growing list => throw reader.Choices.MakePlain(list.Syntax, refusal ?? reader.ForeignWrite()),
        Query query => throw reader.Choices.MakePlain(query.Syntax, refusal ?? reader.ForeignWrite()),
        _ when type.IsFloat() => $"((float){Take(reader.As(Kind.Real, value))})",
        _ => Take(reader.As(type.Holds(), value)),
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

    public void Add(string code, Effect effect, bool isExpression, bool hasCalls = false)
    {
        bool readsModel = reader.ChangesModel && effect == Effect.None && refusal is not null;
        var plain = new Plain(code, [.. _inputs], [.. _outputs], readsModel ? Effect.Unknown : effect, isExpression) { HasCalls = hasCalls };
        reader.Code.Add(plain, effect == Effect.Reports ? null : refusal);
    }
}
