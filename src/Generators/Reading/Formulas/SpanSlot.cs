using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>
/// A span or an array that is assigned more than once. Over the point or over scratch it is an offset and a length, and over data
/// it is a plain object.
/// </summary>
internal sealed class SpanSlot(Reader reader, ITypeSymbol type, string name, SyntaxNode syntax) : Slot
{
    private readonly Cell _object = new(Storage.Variable, Kind.Object, name, type.Label());
    private readonly Cell[] _numbers =
        [.. new[] { "Start", "Length", "Rows", "Columns" }.Select(part => new Cell(Storage.Variable, Kind.Integer, name + part))];

    private bool _holdsData;
    private Cell? _memory;

    public override Value Get()
    {
        var code = reader.Code;
        if (_memory is null)
            return code.Load(_object);

        var view = new View(_memory, code.Load(_numbers[0]), code.Load(_numbers[1]));
        return type is IArrayTypeSymbol { Rank: 2 } ? view with { Grid = (code.Load(_numbers[2]), code.Load(_numbers[3])) } : view;
    }

    public override void Set(Value value)
    {
        if (value.IsAbsent)
            return;

        if (reader.Choices.IsCopied(syntax) && value is not View { Cell.Storage: Storage.Scratch })
        {
            var other = reader.Spans.ViewOf(value, type);
            if (!type.Is("System.ReadOnlySpan") && !(other.Source is { } source && reader.Code.IsFromModel(source)))
                throw Mixed(other.Cell);

            value = reader.Spans.Duplicate(other);
        }

        var view = value is View { IsData: false } tracked ? tracked : null;
        if (view is null ? _memory is not null : _holdsData || (_memory ?? view.Cell).Storage != view.Cell.Storage)
            throw Mixed(view?.Cell.Storage == Storage.Scratch ? view.Cell : _memory ?? view!.Cell);

        if (view is null)
        {
            _holdsData = true;
            reader.Code.Add(new Store(_object, reader.Plain.Pack(value, type)));
            return;
        }

        _memory ??= view.Cell;
        _memory.Join(view.Cell);
        reader.Spans.NoteAlias(view.Cell);
        Term[] numbers = view.Grid is var (rows, columns) ? [view.Offset, view.Length, rows, columns] : [view.Offset, view.Length];
        for (int part = 0; part < numbers.Length; part++)
            reader.Code.Add(new Store(_numbers[part], numbers[part]));
    }

    private Exception Mixed(Cell memory)
    {
        var reason = new NotDifferentiableException(
            reader.Code.Syntax.GetLocation(),
            $"'{name}' refers now to scratch and now to other memory. Make it a ReadOnlySpan, or copy the other memory into scratch");

        // A copy will do for the model's data too, as long as the row writes to none of that.
        bool canCopy = type.Is("System.ReadOnlySpan") || (reader.Choices.IsThorough && !reader.ChangesModel);
        return canCopy && !reader.Choices.IsCopied(syntax) ? reader.Choices.MakeCopied(syntax, reason) : reader.Spans.Escape(memory, reason);
    }
}
