using Composable.Generators.Passes;
using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>One number, flag or plain object of a value.</summary>
/// <param name="Kind">Which of those.</param>
/// <param name="Name">What it adds to the name of its variable.</param>
/// <param name="Label">The C# type of an object.</param>
internal readonly record struct Word(Kind Kind, string Name = "", string Label = "")
{
    public Term Default(Graph graph) => graph.Default(Kind, Label.Replace(Vectorizing.StackOnly, ""));
}

/// <summary>
/// How the values of a variable, a field or an element are kept as words. All words are zero for the type's default, so new scratch
/// holds what <c>new</c> gives.
/// </summary>
internal abstract class Layout
{
    public abstract Word[] Words { get; }

    /// <summary>Whether its values include delegates or queries, which only the reader can hold.</summary>
    public virtual bool HoldsCode => false;

    /// <summary>The words of a value, which may come in another form: a plain struct for parts, or data for scratch.</summary>
    public abstract Term[] Flatten(Value value);

    public abstract Value Build(Term[] words);

    protected Term[] Defaults(Reader reader) => [.. Words.Select(word => word.Default(reader.Graph))];
}

/// <summary>A number, a flag, or anything that plain code holds.</summary>
internal sealed class WordLayout(Reader reader, ITypeSymbol type) : Layout
{
    /// <summary>A reference of a type that cannot be named is only ever null: all objects of it are open.</summary>
    public override Word[] Words => field ??=
        [new(type.Holds(), Label: type.IsReferenceType && !reader.Project.CanName(type) ? "object" : reader.Label(type))];

    public override Term[] Flatten(Value value) => [reader.As(type.Holds(), reader.Plain.Pack(value, type))];

    public override Value Build(Term[] words) => words[0];
}

internal sealed class PartsLayout(Reader reader, ITypeSymbol type, Layout[] parts) : Layout
{
    public Layout[] Parts => parts;

    public override Word[] Words { get; } =
    [
        .. reader.Project.Parts(type)
            .Zip(parts, static (part, layout) => layout.Words.Select(word => word with { Name = Capital(part.Name) + word.Name }))
            .SelectMany(static words => words),
    ];

    public override bool HoldsCode => Array.Exists(parts, static part => part.HoldsCode);

    /// <summary>The position of a part's first word.</summary>
    public int Start(int part) => parts.Take(part).Sum(static layout => layout.Words.Length);

    public override Term[] Flatten(Value value)
    {
        var items = reader.Members.Split(value, type);
        return [.. parts.SelectMany((part, position) => part.Flatten(items[position]))];
    }

    public override Value Build(Term[] words) =>
        new Items([.. parts.Select((part, position) => part.Build([.. words.Skip(Start(position)).Take(part.Words.Length)]))]);

    private static string Capital(string name) => name.TrimStart('_') is [var first, .. var rest] ? char.ToUpperInvariant(first) + rest : "";
}

/// <summary>An array or a span, in scratch or in the point.</summary>
/// <param name="reader">The routine that is being read.</param>
/// <param name="memory">Gives its memory, whose layout may in turn hold this one.</param>
/// <param name="type">The type of its values, or of the arrays behind an interface.</param>
/// <param name="shape">What it may be beside its own memory.</param>
internal sealed class ViewLayout(Reader reader, Func<Memory> memory, ITypeSymbol type, Shape shape) : Layout
{
    private int Dimensions => type.Rank() > 1 ? type.Rank() : 0;

    private bool MayBeNull => !type.IsSpan() && shape.Has(Traits.Unknown);

    public override Word[] Words => field ??=
    [
        new(Kind.Integer, "Start"),
        new(Kind.Integer, "Length"),
        .. Enumerable.Repeat(new Word(Kind.Integer, "Size"), Dimensions),
        .. MayBeNull ? [new(Kind.Flag, "Exists")] : Array.Empty<Word>(),
    ];

    public override Term[] Flatten(Value value)
    {
        // Unless the analysis saw other memory come here, a plain value is null.
        if (value is not View && !shape.Has(Traits.Plain))
            return Defaults(reader);

        var view = value as View ?? reader.Spans.ViewOrEmpty(value, type);
        if (view.Memory != memory())
            view = reader.Spans.Duplicate(view, memory()) with { Exists = view.Exists };

        return [view.Offset, view.Length, .. view.Sizes ?? [], .. MayBeNull ? [view.Exists ?? reader.Graph.Always] : Array.Empty<Term>()];
    }

    public override Value Build(Term[] words) => new View(memory(), words[0], words[1])
    {
        Sizes = Dimensions > 0 ? [.. words.Skip(2).Take(Dimensions)] : null,
        Exists = MayBeNull ? words[^1] : null,
    };
}

/// <summary>An object or a list in scratch.</summary>
/// <param name="reader">The routine that is being read.</param>
/// <param name="region">The region of its objects.</param>
/// <param name="takesPlain">Whether plain objects come here too, and are copied. If not, a plain value is null.</param>
internal sealed class ReferenceLayout(Reader reader, Region region, bool takesPlain = false) : Layout
{
    public override Word[] Words { get; } = [new(Kind.Integer, "Address"), new(Kind.Integer, "Type")];

    public override Term[] Flatten(Value value)
    {
        if (value is Reference held)
            return [held.Address, held.Tag];

        if (!takesPlain || value.IsAbsent)
            return Defaults(reader);

        var copy = reader.NewSlot(this, "copy");
        copy.Clear();
        reader.Code.If(reader.Expressions.Exists(value, region.Type), () => copy.Set(reader.Objects.NewObject(region, region.Type, value).Get()));
        return Flatten(copy.Get());
    }

    public override Value Build(Term[] words) => new Reference(region, words[0], words[1]);
}

/// <summary>A delegate or a query, as its position among those that have been put here.</summary>
/// <param name="reader">The routine that is being read.</param>
/// <param name="depth">How many loops are around the variable.</param>
internal sealed class ChoiceLayout(Reader reader, int depth) : Layout
{
    private readonly List<Value> _options = [];

    public override Word[] Words { get; } = [new(Kind.Integer, "Choice")];

    public override bool HoldsCode => true;

    public override Term[] Flatten(Value value)
    {
        var zero = reader.Graph.Integer(0);
        return value switch
        {
            Scalar => [zero],
            Choice choice => [choice.Options.Select((option, index) => (Own: zero.Of(index + 1), Here: TagOf(option)))
                .Aggregate(zero, (tag, one) => choice.Tag.IsEqualTo(one.Own).Choose(one.Here, tag))],
            _ => [TagOf(value)],
        };
    }

    public override Value Build(Term[] words) => new Choice(words[0], [.. _options]);

    /// <summary>A later iteration would call code that has not been read yet, or reuse the locals that an earlier one captured.</summary>
    private Term TagOf(Value code)
    {
        if (reader.Code.Depth > depth)
        {
            throw reader.Refuse(
                "a delegate or a query that holds the variables cannot outlive the iteration that assigns it. Keep the numbers that it uses");
        }

        if (!_options.Contains(code))
            _options.Add(code);

        return reader.Graph.Integer(_options.IndexOf(code) + 1);
    }
}
