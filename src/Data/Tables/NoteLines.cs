using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Composable;

/// <summary>What a line among a table's rows is, if it is no row.</summary>
internal enum NoteKind
{
    None,
    Comment,
    Title,
    Units,
    Totals,
}

/// <summary>Recognises the notes that people leave among a table's rows, by how they differ from its first rows.</summary>
internal sealed partial class NoteLines
{
    /// <summary>A longer cell is no caption of totals.</summary>
    private const int LongestCaption = 48;

    private readonly byte _separator;
    private readonly bool _skipsAll;
    private readonly bool[] _isNumeric;
    private readonly string[] _names;

    /// <summary>False where most rows start with a comment's mark, as colours and ticket numbers do.</summary>
    private readonly bool _areMarksRare;

    /// <summary>Words that stand for numbers in true rows, as "more" does beside 2 and 4.</summary>
    private readonly HashSet<(int Column, string Word)> _values = [];

    public NoteLines(List<HeadRecord> body, string[] names, byte separator, bool skipsAll)
    {
        int width = names.Length;
        (_separator, _skipsAll, _isNumeric, _names) = (separator, skipsAll, new bool[width], names);
        var whole = body.FindAll(row => row.Cells.Length >= width && row.Reach <= width);
        _areMarksRare = 2 * whole.Count(row => HasMark(row.Text, separator)) <= whole.Count;
        var rows = whole.FindAll(static row => row.Kinds.Contains(CellKind.Number));
        for (int column = 0; column < width; column++)
        {
            var words = rows.FindAll(row => row.Kind(column) == CellKind.Text);
            _isNumeric[column] = rows.Count(row => row.Kind(column) == CellKind.Number) > words.Count;
            if (_isNumeric[column])
                _values.UnionWith(words.Select(row => (column, Levels.Decode(row.Cells[column]))));
        }
    }

    private int Width => _isNumeric.Length;

    public static string Name(NoteKind kind) => kind switch
    {
        NoteKind.Comment => "a comment",
        NoteKind.Title => "a title",
        NoteKind.Units => "a row of units or more of the header",
        _ => "a row of totals",
    };

    /// <summary>Whether a record starts as comments do. #N/A and a lone % are cells.</summary>
    public static bool HasMark(ReadOnlySpan<byte> record, byte separator) => record.TrimStart((byte)' ') switch
    {
        [(byte)'#', ..] => !Cell.IsPlaceholder(FirstFilled(record, separator)),
        [(byte)'%', var next, ..] => next != separator || next == ' ',
        [(byte)'/', (byte)'/', ..] => true,
        _ => false,
    };

    /// <summary>The kind of a record that is to be passed over. Unasked, that is only a comment that could not be a row.</summary>
    public NoteKind Skipped(ReadOnlySpan<byte> record) =>
        _skipsAll ? Classify(record) : IsComment(record) && !HasWidthOfRow(record) ? NoteKind.Comment : NoteKind.None;

    /// <summary>The kinds that can pass for a row without any fault. This is quick enough to ask of every row.</summary>
    public NoteKind Suspected(ReadOnlySpan<byte> record) =>
        IsPadded(record) ? Classify(record) : KindByStart(record);

    public NoteKind Classify(ReadOnlySpan<byte> record)
    {
        if (KindByStart(record) is not NoteKind.None and var marked)
            return marked;

        int column = 0, filled = 0, numbers = 0, words = 0;
        var first = CellKind.Empty;
        var cells = new CsvCells(record, _separator);
        for (; cells.TryNext(out var cell); column++)
        {
            var kind = Cell.Classify(cell);
            bool isWord = kind == CellKind.Text && column < Width && _isNumeric[column];
            if (isWord && (Matches(Total(), cell) || (filled == 0 && Matches(Statistic(), cell))))
                return NoteKind.Totals;

            first = column == 0 ? kind : first;
            filled += kind is CellKind.Text or CellKind.Number ? 1 : 0;
            numbers += kind == CellKind.Number || (isWord && Quantity.Of(cell) is not null) ? 1 : 0;
            words += isWord && !_values.Contains((column, Levels.Decode(cell))) ? 1 : 0;
        }

        if (cells.Fault is not null || Width == 1)
            return NoteKind.None;
        if (HeadRecord.IsRuleText(record))
            return NoteKind.Title;

        bool hasNumbers = _isNumeric.Contains(true);
        if (!HasWidthOfRow(record))
        {
            if (Matches(Year(), record))
                return NoteKind.Title;

            bool isUnlikeRow = filled == 1 || _isNumeric[0] || (numbers == 0 && hasNumbers);
            return first == CellKind.Text && isUnlikeRow && !IsSplitOtherwise(record) ? NoteKind.Title : NoteKind.None;
        }

        // A spreadsheet pads a title with empty cells.
        if (first == CellKind.Text && filled == 1 && (_isNumeric[0] || Width > 2))
            return NoteKind.Title;

        bool hasOnlyWords = numbers == 0 && (words > 1 || (words == 1 && filled == 1));
        return hasOnlyWords && !ReordersColumns(record) ? NoteKind.Units : NoteKind.None;
    }

    /// <summary>Whether a record has the header's names in another order. To pass over it would mix up the columns of the rows below.</summary>
    public bool ReordersColumns(ReadOnlySpan<byte> record)
    {
        List<string> names = [];
        for (var cells = new CsvCells(record, _separator); names.Count < Width && cells.TryNext(out var cell);)
            names.Add(Levels.Decode(cell));

        var comparer = StringComparer.OrdinalIgnoreCase;
        return !names.SequenceEqual(_names, comparer) && names.ToHashSet(comparer).SetEquals(_names);
    }

    /// <summary>Whether a record has a cell for each column, and only empty ones beyond.</summary>
    public bool HasWidthOfRow(ReadOnlySpan<byte> record)
    {
        int count = 0;
        for (var cells = new CsvCells(record, _separator); cells.TryNext(out var cell); count++)
        {
            if (count >= Width && !cell.IsEmpty)
                return false;
        }

        return count >= Width;
    }

    private static ReadOnlySpan<byte> FirstFilled(ReadOnlySpan<byte> record, byte separator)
    {
        for (var cells = new CsvCells(record, separator); cells.TryNext(out var cell);)
        {
            if (!cell.IsEmpty)
                return cell;
        }

        return [];
    }

    private static bool Matches(Regex caption, ReadOnlySpan<byte> cell)
    {
        Span<char> letters = stackalloc char[LongestCaption];
        return Utf8.ToUtf16(cell, letters, out _, out int length) == System.Buffers.OperationStatus.Done && caption.IsMatch(letters[..length]);
    }

    [GeneratedRegex(
        @"^((grand|sub|sous)[ -]?)?total[se]?( .*|:)?$|.\stotal:?$|^(sum|(zwischen|gesamt)?summe|gesamt|totaal|итого|合計|合计):?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    /// <summary>These may be a column's own values, so they count only in one of numbers.</summary>
    [GeneratedRegex(@"^(average|avg|mean|median|min|max|count|std|sd|mittelwert|moyenne)\.?:?$", RegexOptions.IgnoreCase)]
    private static partial Regex Statistic();

    [GeneratedRegex("^(19|20)[0-9]{2}$")]
    private static partial Regex Year();

    private NoteKind KindByStart(ReadOnlySpan<byte> record) =>
        IsComment(record) ? NoteKind.Comment
        : record is not [>= (byte)'-' and <= (byte)'9', ..] && Matches(Total(), FirstFilled(record, _separator)) ? NoteKind.Totals
        : NoteKind.None;

    /// <summary>One cell before several empty ones passes for a row where gaps are filled.</summary>
    private bool IsPadded(ReadOnlySpan<byte> record) =>
        record.EndsWith([_separator, _separator]) && !record.TrimEnd(_separator).Contains(_separator);

    private bool IsComment(ReadOnlySpan<byte> record) => record is [< (byte)'0', ..] && _areMarksRare && HasMark(record, _separator);

    /// <summary>A row from a file with another separator is one cell of text too, and must not be lost as a title.</summary>
    private bool IsSplitOtherwise(ReadOnlySpan<byte> record)
    {
        foreach (byte other in "\t;|, "u8)
        {
            int count = 0, numbers = 0;
            for (var cells = new CsvCells(record, other); other != _separator && cells.TryNext(out var cell); count++)
                numbers += count < Width && _isNumeric[count] && Cell.Classify(cell) == CellKind.Number ? 1 : 0;

            if (count == Width && numbers > 0 && numbers == _isNumeric.Count(true))
                return true;
        }

        return false;
    }
}
