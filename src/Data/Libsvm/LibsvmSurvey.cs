namespace Composable;

/// <summary>Counts of lines, rows and entries: those within a chunk, or those before it.</summary>
internal readonly record struct TextCounts(long Lines, long Rows, long Entries)
{
    public static TextCounts operator +(TextCounts a, TextCounts b) => new(a.Lines + b.Lines, a.Rows + b.Rows, a.Entries + b.Entries);
}

/// <summary>What the matrix must be able to hold.</summary>
internal readonly record struct LibsvmShape(int LowestIndex, int HighestIndex, ValueKind Kind)
{
    /// <summary>Indices start at 1 unless a file uses 0.</summary>
    public static LibsvmShape Empty => new(1, 0, ValueKind.Ones);

    public int Columns => HighestIndex - LowestIndex + 1;

    public LibsvmShape Including(LibsvmShape other) =>
        new(Math.Min(LowestIndex, other.LowestIndex), Math.Max(HighestIndex, other.HighestIndex), (ValueKind)Math.Max((int)Kind, (int)other.Kind));
}

/// <summary>
/// A quick first pass that counts without parsing, so that the second can write to its final place. The counts are exact for a valid
/// file. The shape is a guess from the ends of each line and the first line of each chunk.
/// </summary>
internal sealed class LibsvmSurvey
{
    public LibsvmSurvey(TextSource text)
    {
        Before = new TextCounts[text.Chunks + 1];
        var shapes = new LibsvmShape[text.Chunks];
        Chunked.ForEach(text.Chunks, chunk =>
        {
            (Before[chunk + 1], shapes[chunk]) = Count(text, chunk);
            return true;
        });

        for (int chunk = 0; chunk < text.Chunks; chunk++)
            Before[chunk + 1] += Before[chunk];

        Shape = shapes.Aggregate(LibsvmShape.Empty, static (all, one) => all.Including(one));
    }

    /// <summary>The counts before each chunk, and last those of the whole text.</summary>
    public TextCounts[] Before { get; }

    public LibsvmShape Shape { get; }

    private static (TextCounts, LibsvmShape) Count(TextSource text, int chunk)
    {
        using var lines = text.Read(chunk);
        var sample = new LibsvmLine(double.MaxValue);
        long rows = 0, entries = 0, lowest = 1, highest = 0;
        while (lines.TryNextLine(out var line))
        {
            if (!LibsvmLine.TrySplit(line, out _, out var features))
                continue;
            if (rows++ == 0)
                sample.Parse(features);
            if (features.IsEmpty)
                continue;

            entries += features.Count((byte)':');
            int first = 0, last = features.LastIndexOfAny((byte)' ', (byte)'\t') + 1;
            lowest = Math.Min(lowest, LibsvmLine.ReadIndex(features, ref first));
            highest = LibsvmLine.ReadIndex(features, ref last) is <= Limits.Columns and var index ? Math.Max(highest, index) : highest;
        }

        return (new TextCounts(lines.Lines, rows, entries), new LibsvmShape((int)lowest, (int)highest, sample.Kind));
    }
}
