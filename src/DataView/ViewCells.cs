using System.Globalization;
using Microsoft.Data.Analysis;
using Column = Microsoft.ML.DataViewSchema.Column;

namespace Composable;

/// <summary>Appends the stored entries of a vector, and returns its length. A dense vector stores them all.</summary>
internal delegate int VectorGetter(List<(int Index, double Value)> entries);

/// <summary>Gives the cells of a cursor's row as numbers, texts or vectors, whatever their types. A gap is NaN or an empty text.</summary>
internal sealed class ViewCells(IDataView view, DataViewRowCursor cursor)
{
    /// <summary>The annotation in which ML.NET keeps the values that a column's keys stand for.</summary>
    private const string KeyValues = "KeyValues";

    /// <summary>Whether a column's values name categories, and measure nothing.</summary>
    public static bool IsCategorical(Column column) => column.Type is TextDataViewType or KeyDataViewType or BooleanDataViewType;

    /// <summary>The names of a vector's entries, such as the words that they count.</summary>
    public static string[] SlotNames(Column column) => Annotation(column, "SlotNames");

    public bool MoveNext() => cursor.MoveNext();

    /// <summary>A cell of this row, for a message. Rows count from 0, as a frame's do.</summary>
    public string Place(string column) => $"row {cursor.Position} of column {NumberText.Quote(column)}";

    public Func<double> Numbers(Column column)
    {
        if (column.Type is not (NumberDataViewType or BooleanDataViewType))
            throw Unsuitable(column, "numbers");

        var number = ItemType.Of(column.Type)!.Numbers(cursor, column);
        return IsNull(column) is { } isNull ? () => isNull() ? double.NaN : number() : number;
    }

    public Func<ReadOnlyMemory<char>> Texts(Column column)
    {
        if (column.Type is KeyDataViewType)
            return KeyTexts(column);

        var text = (ItemType.Of(column.Type) ?? throw Unsuitable(column, "numbers or texts")).Texts(cursor, column);
        return IsNull(column) is { } isNull ? () => isNull() ? default : text() : text;
    }

    public VectorGetter Vectors(Column column) =>
        column.Type is VectorDataViewType { ItemType: NumberDataViewType or BooleanDataViewType } type
            ? ItemType.Of(type.ItemType)!.Vectors(cursor, column)
            : throw Unsuitable(column, "vectors of numbers");

    private static string[] Annotation(Column column, string name) =>
        column.Annotations.Schema.GetColumnOrNull(name) is { Type: VectorDataViewType type } annotation
            ? ItemType.Of(type.ItemType)?.Names(column.Annotations, annotation) ?? []
            : [];

    private static ArgumentException Unsuitable(Column column, string needed) =>
        new($"Column {NumberText.Quote(column.Name)} has the type {column.Type}, where {needed} are needed. Convert it, or leave it out.");

    /// <summary>A frame's cursor gives 0 for a null among integers, so the frame itself is asked.</summary>
    private Func<bool>? IsNull(Column column) =>
        (view as DataFrame)?.Columns[column.Index] is { NullCount: > 0 } own ? () => own[cursor.Position] is null : null;

    /// <summary>Keys count from 1, and 0 is a gap. One without a value on record is named by its place, counted from 0.</summary>
    private Func<ReadOnlyMemory<char>> KeyTexts(Column column)
    {
        var keys = ItemType.Of(column.Type)!.Numbers(cursor, column);
        string[] values = Annotation(column, KeyValues);
        string TextOf(long key) =>
            key == 0 ? "" : key <= values.Length ? values[key - 1] : (key - 1).ToString(CultureInfo.InvariantCulture);
        return () => TextOf((long)keys()).AsMemory();
    }
}
