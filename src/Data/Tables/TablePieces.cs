namespace Composable;

/// <summary>
/// A table's rows, cut into pieces of whole records. A piece is one chunk, or several where a quoted line break joins them.
/// </summary>
internal sealed class TablePieces
{
    private readonly TextSource _text;
    private readonly TableHead _head;
    private readonly bool _keepsEmptyRows;
    private readonly List<int> _firstChunks = [];

    public TablePieces(TextSource text, TableHead head, bool keepsEmptyRows)
    {
        (_text, _head, _keepsEmptyRows) = (text, head, keepsEmptyRows);
        List<TextCounts> counts = [];
        bool inQuotes = false;
        long linesBefore = text.LinesBefore;

        // Each chunk is counted as if it began outside quotes, and again in the rare case that it did not.
        foreach (var (chunk, guess) in Chunked.Select(text.Chunks, chunk => Scan(chunk, false)).Index())
        {
            if (!inQuotes)
            {
                _firstChunks.Add(chunk);
                counts.Add(default);
            }

            (var found, var oddities, var notes, inQuotes) = inQuotes ? Scan(chunk, true) : guess;
            counts[^1] += found;
            Oddities += oddities;
            Notes.Include(notes, linesBefore);
            linesBefore += found.Lines;
            if (chunk - _firstChunks[^1] > Limits.LineBytes / TextSource.ChunkBytes)
            {
                long line = text.LinesBefore + counts.SkipLast(1).Sum(static piece => piece.Lines);
                throw new DataFormatException(
                    text.Name, null, $"a quote after line {line} is not closed within the limit of {Limits.LineBytes >> 20} MiB.");
            }
        }

        _firstChunks.Add(text.Chunks);
        Before = TextCounts.Accumulate(counts);
    }

    /// <summary>The lines and records before each piece, and last those of all.</summary>
    public TextCounts[] Before { get; }

    public Oddities Oddities { get; }

    public NoteLog Notes { get; } = new();

    public int Count => Before.Length - 1;

    public TextChunk Read(int piece, out CsvRecords records)
    {
        var chunk = _text.Read(_firstChunks[piece], _firstChunks[piece + 1] - _firstChunks[piece]);
        records = Records(chunk.Bytes, startsInQuotes: false);
        return chunk;
    }

    /// <summary>The place in the file of a piece's line.</summary>
    public long LineOf(int piece, int line) => _text.LinesBefore + Before[piece].Lines + line;

    public DataFormatException Fault(int piece, int line, RowFault fault) =>
        new(_text.Name, LineOf(piece, line), fault.Reason) { Remedies = fault.Remedies };

    private CsvRecords Records(ReadOnlySpan<byte> text, bool startsInQuotes, NoteLog? log = null) =>
        new(text, _text.LineEnd, _head.Separator, startsInQuotes)
        {
            Header = _head.HeaderText,
            KeepsEmptyRows = _keepsEmptyRows,
            Notes = _head.Notes,
            Log = log,
        };

    private (TextCounts Counts, Oddities Oddities, NoteLog Notes, bool InQuotes) Scan(int chunk, bool startsInQuotes)
    {
        using var lines = _text.Read(chunk);
        var notes = new NoteLog();
        var records = Records(lines.Bytes, startsInQuotes, notes);
        int rows = 0;
        while (records.TryNext(out _))
            rows++;

        return (new TextCounts(records.Lines, rows, 0), records.Oddities, notes, records.InQuotes);
    }
}
