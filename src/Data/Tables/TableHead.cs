using System.Globalization;

namespace Composable;

/// <summary>Finds a table's separator, title and header, and moves the text's start past them.</summary>
internal sealed class TableHead
{
    private const int LeastRecords = 30;
    private const int MostRecords = 200;
    private const int MostChunks = 32;

    public TableHead(TextSource text, ReadOptions options, LinearModel? model)
    {
        SkipLines(text, options.SkipLines ?? 0);
        byte? declared = ReadSeparatorLine(text);
        if (text.Chunks == 0)
            throw new DataFormatException(text.Name, null, "it has no rows.");

        int chunks = 1;
        while (chunks < Math.Min(text.Chunks, MostChunks) && CountLines(text, chunks) < LeastRecords)
            chunks *= 2;

        using var head = text.Read(0, chunks);
        Separator = (byte?)options.Separator ?? declared ?? SeparatorGuess.Choose(head.Bytes, text.LineEnd, model?.Layout.Separator);
        var records = Split(head.Bytes, text);
        int usual = UsualWidth(records);
        if (options.HasHeader != false && !options.IsArff)
        {
            HeaderForms.TakeRule(records);
            HeaderForms.Uncomment(records, usual);
            RowNames.CompleteHeader(records, usual);
        }

        var (titles, hasHeader) = new HeaderGuess(records, usual, options, model, text).Find();
        if (titles == records.Count)
            throw new DataFormatException(text.Name, null, "it has no rows.");

        // A separator at the end of every line makes no column.
        var table = records.Skip(titles).ToList();
        int width = table.Where(record => record.Cells.Length == usual).Select(static record => record.Reach).DefaultIfEmpty(usual).Max();
        width = hasHeader ? Math.Max(table[0].Reach, Math.Min(width, table[0].Cells.Length)) : width;
        (Titles, HeaderLine) = (titles, hasHeader ? text.LinesBefore + table[0].Line : null);
        Names = MakeNames(hasHeader ? table[0].Cells : [], width);
        IsUnnamed = [.. Enumerable.Range(0, width).Select(column => !hasHeader || table[0].Kind(column) == CellKind.Empty)];
        Width = width - (options.HasAddedWeights ? 1 : 0);
        var rows = hasHeader ? table.FindAll(row => !row.Repeats(table[0])) : table;
        Notes = options.IsArff ? null : new NoteLines(rows, Names, Separator, options.SkipNotes);
        if (hasHeader)
        {
            if (Array.FindIndex(table[0].Cells, static cell => cell.Length > Limits.CellBytes) is >= 0 and var column)
                throw new DataFormatException(text.Name, HeaderLine, $"the name of column {column + 1} is {Limits.LongCell}.");

            // A row of whole numbers may equal a header of numbers by chance. ARFF has no header that could come again.
            HasWords = table[0].Kinds.Contains(CellKind.Text);
            HeaderText = !options.IsArff && (HasWords || rows.TrueForAll(static row => row.HasFraction)) ? table[0].Text : [];
            IsHeaderNumbered = options.HasHeader is null && NumberedHeader.CountsUp(table[0]);
            HasRowNames = width > 1 && IsUnnamed[0] && RowNames.AreIn(rows.FindAll(HoldsData));
            Twins = [.. table[0].Cells.Take(width).Index().Where(static cell => cell.Item.Length > 0)
                .GroupBy(static cell => Levels.Decode(cell.Item), static cell => cell.Index).Where(static group => group.Count() > 1)];
        }

        if (titles + (hasHeader ? 1 : 0) is > 0 and var above)
            text.Skip(records[above - 1].BytesThrough, records[above - 1].LinesThrough);
    }

    public byte Separator { get; }

    public string SeparatorName => Separator switch { (byte)'\t' => "tabs", (byte)' ' => "spaces and tabs", _ => $"'{(char)Separator}'" };

    /// <summary>The records above the table that were passed over.</summary>
    public int Titles { get; }

    public long? HeaderLine { get; }

    /// <summary>A distinct name for each column: the header's, or else its position.</summary>
    public string[] Names { get; }

    public bool[] IsUnnamed { get; }

    /// <summary>The number of the file's own columns. ARFF's row weights are one more.</summary>
    public int Width { get; }

    /// <summary>Null for ARFF, in which every line that is left is a row.</summary>
    public NoteLines? Notes { get; }

    /// <summary>The header as it is written, if a row cannot be mistaken for it.</summary>
    public byte[] HeaderText { get; } = [];

    /// <summary>Whether there is a header with some text in it.</summary>
    public bool HasWords { get; }

    /// <summary>Whether a row whose numbers count up was guessed to be the header.</summary>
    public bool IsHeaderNumbered { get; }

    /// <summary>Whether the first column has no name, and numbers or names the rows.</summary>
    public bool HasRowNames { get; }

    /// <summary>Each name that the header has several times, with its columns.</summary>
    public IGrouping<string, int>[] Twins { get; } = [];

    /// <summary>The word for a column on a command line: its name, or its position where the name would not arrive whole.</summary>
    public string Argument(int column) =>
        Names[column].StartsWith('-') || Names[column].Any(char.IsControl)
            ? (column + 1).ToString(CultureInfo.InvariantCulture)
            : Names[column];

    private static int CountLines(TextSource text, int chunks)
    {
        using var head = text.Read(0, chunks);
        return head.Bytes.Count(text.LineEnd);
    }

    private static void SkipLines(TextSource text, int count)
    {
        while (count > 0 && text.Chunks > 0)
        {
            using var lines = text.Read(0);
            while (lines.Lines < count && lines.TryNextLine(out _))
                continue;

            text.Skip(lines.Consumed, lines.Lines);
            count -= lines.Lines;
        }
    }

    /// <summary>Excel's first line "sep=;".</summary>
    private static byte? ReadSeparatorLine(TextSource text)
    {
        if (text.Chunks == 0)
            return null;

        using var lines = text.Read(0);
        if (!lines.TryNextLine(out var line))
            return null;

        var setting = line.TrimEnd((byte)'\r').Trim((byte)'"');
        if (setting is not [_, _, _, (byte)'=', var separator, ..] || !System.Text.Ascii.EqualsIgnoreCase(setting[..3], "sep"u8))
            return null;
        if (setting[5..].ContainsAnyExcept(separator) || !",;\t|: ^~"u8.Contains(separator))
            return null;

        text.Skip(lines.Consumed, 1);
        return separator;
    }

    private static string[] MakeNames(byte[][] header, int width)
    {
        var taken = new HashSet<string>(StringComparer.Ordinal);
        return [.. Enumerable.Range(0, width).Select(column =>
        {
            string position = (column + 1).ToString(CultureInfo.InvariantCulture);
            string name = column < header.Length ? Levels.Decode(header[column]) : "";
            name = column == 0 && name.StartsWith("# ", StringComparison.Ordinal) ? name[2..] : name.Length == 0 ? position : name;
            while (!taken.Add(name))
                name += $" ({position})";

            return name;
        })];
    }

    private bool HoldsData(HeadRecord row) =>
        row.Kinds.Any(static kind => kind is CellKind.Number or CellKind.Text) && Notes?.Classify(row.Text) is null or NoteKind.None;

    /// <summary>Comments have no vote, unless they are all that there is beside a header.</summary>
    private int UsualWidth(List<HeadRecord> records)
    {
        var plain = records.FindAll(record => !NoteLines.HasMark(record.Text, Separator));
        var voters = plain.Count > 1 ? plain : records;
        return voters.Count == 0 ? 0 : SeparatorGuess.Mode(voters.Select(static record => record.Cells.Length)).Value;
    }

    private List<HeadRecord> Split(ReadOnlySpan<byte> head, TextSource text)
    {
        List<HeadRecord> found = [];
        var records = new CsvRecords(head, text.LineEnd, Separator);
        while (found.Count < MostRecords && (found.Count < LeastRecords || records.Consumed < 64 << 10) && records.TryNext(out var record))
        {
            List<byte[]> row = [];
            var cells = new CsvCells(record, Separator);

            // One byte beyond the limit is enough to refuse a cell by.
            while (row.Count <= Limits.TableColumns && cells.TryNext(out var cell))
                row.Add(cell[..Math.Min(cell.Length, Limits.CellBytes + 1)].ToArray());

            if (row.Count > Limits.TableColumns)
            {
                string reason = $"it has over {Limits.TableColumns} cells, which is the limit. For wider data use LIBSVM.";
                throw new DataFormatException(text.Name, text.LinesBefore + records.Line, reason);
            }

            if (cells.Fault is not null && found.Count == 0 && (!records.InQuotes || text.Chunks == 1))
                throw new DataFormatException(text.Name, text.LinesBefore + records.Line, cells.Fault + ".");

            found.Add(new HeadRecord([.. row], record.ToArray(), records.Line, records.Lines, records.Consumed));
        }

        return found;
    }
}
