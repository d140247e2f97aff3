using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;

namespace Composable.Generators.Reading.Formulas;

/// <summary>A jagged array that is assigned more than once. It holds either scratch or data throughout.</summary>
internal sealed class JaggedSlot(Reader reader, ITypeSymbol type, string name, SyntaxNode syntax) : Slot
{
    private readonly VariableSlot _data = new(reader, new Cell(Storage.Variable, Kind.Object, name, type.Label()));
    private readonly SpanSlot _starts = new(reader, ((IArrayTypeSymbol)type).ElementType, name + "Starts", syntax);
    private readonly SpanSlot _lengths = new(reader, ((IArrayTypeSymbol)type).ElementType, name + "Lengths", syntax);
    private Jagged? _first;
    private bool _holdsData;

    public override Value Get() => _first is null ? _data.Get() : _first with { Starts = (View)_starts.Get(), Lengths = (View)_lengths.Get() };

    public override void Set(Value value)
    {
        if (value.IsAbsent)
            return;

        _first ??= value as Jagged;
        _holdsData |= value is not Jagged;
        if (_holdsData && _first is not null)
        {
            throw reader.Choices.MakePlain(_first.Syntax, new NotDifferentiableException(
                reader.Code.Syntax.GetLocation(), $"'{name}' refers now to scratch and now to other memory. Copy the other memory into scratch"));
        }

        if (value is not Jagged jagged)
        {
            _data.Set(value);
            return;
        }

        _first!.Rows.Join(jagged.Rows);
        _starts.Set(jagged.Starts);
        _lengths.Set(jagged.Lengths);
    }
}
