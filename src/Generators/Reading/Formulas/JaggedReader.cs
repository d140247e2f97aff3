using Composable.Generators.Representation;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace Composable.Generators.Reading.Formulas;

/// <summary>Reads jagged scratch: arrays of arrays of reals that a row makes.</summary>
internal sealed class JaggedReader(Reader reader)
{
    public Value? Read(IOperation operation) => operation switch
    {
        IPropertyReferenceOperation { Property.Name: "Length", Instance: { } owner } when owner.Type.IsJagged() =>
            reader.Expressions.Read(owner) is Jagged jagged ? jagged.Starts.Length : null as Value,
        IArrayElementReferenceOperation => Row(operation)?.Get(),
        _ when !operation.Type.IsJagged() || reader.Choices.IsPlain(operation.Syntax) => null,
        IArrayCreationOperation { Initializer: { } listed } => Listed(listed.ElementValues, operation.Syntax),
        IArrayCreationOperation { DimensionSizes: [var count] } => Allocate(reader.Integer(count), operation.Syntax),
        IConversionOperation { Operand: ICollectionExpressionOperation listed } when !listed.Elements.OfType<ISpreadOperation>().Any() =>
            Listed(listed.Elements, operation.Syntax),
        _ => null,
    };

    public Slot? Row(IOperation element)
    {
        if (element is not IArrayElementReferenceOperation { ArrayReference: var owner, Indices: [var index] }
            || !owner.Type.IsJagged() || index.Type.Is("System.Range") || reader.Expressions.Read(owner) is not Jagged jagged)
        {
            return null;
        }

        var position = reader.Spans.Offset(index, jagged.Starts);
        reader.Code.Add(new Check(position, jagged.Starts.Length));
        return At(jagged, position);
    }

    public Slot At(Jagged jagged, Term position) => new RowSlot(reader, jagged, position);

    public Jagged Allocate(Term count, SyntaxNode syntax)
    {
        var rows = new Cell(Storage.Scratch, Kind.Real, "scratch");
        reader.Spans.NoteAlias(rows);
        return new Jagged(reader.Spans.Allocate(count, syntax), reader.Spans.Allocate(count, syntax), rows, syntax);
    }

    private Jagged Listed(IReadOnlyList<IOperation> rows, SyntaxNode syntax)
    {
        var jagged = Allocate(reader.Graph.Integer(rows.Count), syntax);
        for (int position = 0; position < rows.Count; position++)
            At(jagged, reader.Graph.Integer(position)).Set(reader.Expressions.Read(rows[position]));

        return jagged;
    }

    private sealed class RowSlot(Reader reader, Jagged jagged, Term position) : Slot
    {
        public override Value Get() => new View(jagged.Rows, Number(jagged.Starts), Number(jagged.Lengths));

        public override void Set(Value value)
        {
            if (value is not View { Cell.Storage: Storage.Scratch } row)
            {
                throw reader.Choices.MakePlain(jagged.Syntax, new NotDifferentiableException(
                    reader.Code.Syntax.GetLocation(), "a row of jagged scratch must be scratch too. Make it with new, or copy it with ToArray"));
            }

            jagged.Rows.Join(row.Cell);
            reader.Spans.NoteAlias(row.Cell);
            reader.Spans.At(jagged.Starts, position).Set(row.Offset);
            reader.Spans.At(jagged.Lengths, position).Set(row.Length);
        }

        private Term Number(View numbers) =>
            reader.Code.Compute($"(int){Template.Input(0)}", Kind.Integer, reader.As(Kind.Real, reader.Spans.At(numbers, position).Get()));
    }
}
