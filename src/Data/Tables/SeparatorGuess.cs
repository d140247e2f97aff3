namespace Composable;

/// <summary>Finds the separator that splits the most of a table's first records alike.</summary>
internal static class SeparatorGuess
{
    private const int Voters = 200;

    /// <summary>A comma may be a decimal mark, so it loses a tie.</summary>
    public static ReadOnlySpan<byte> Usual => "\t;|,"u8;

    /// <param name="head">The text's first lines.</param>
    /// <param name="lineEnd">The byte that ends them.</param>
    /// <param name="trained">The separator of a model's own table, if it was an unusual one.</param>
    public static byte Choose(ReadOnlySpan<byte> head, byte lineEnd, char? trained)
    {
        var (best, most) = ((byte)',', 0);
        foreach (byte separator in trained is { } own ? [.. Usual, (byte)own] : Usual)
        {
            int alike = Count(head, lineEnd, separator).Alike;
            if (alike > most)
                (best, most) = (separator, alike);
        }

        // Blanks come last of all, since texts hold them.
        var blanks = Count(head, lineEnd, (byte)' ');
        bool areAlone = 2 * most < blanks.Records && 2 * blanks.Alike > blanks.Records;
        bool areAlignment = best == '\t' && AreTabsAlignment(head, lineEnd, most, blanks);
        bool areDecimals = best == ',' && most > 0 && blanks.Alike >= most && AreCommasDecimal(head, lineEnd);
        return areAlone || areAlignment || areDecimals ? (byte)' ' : best;
    }

    public static (int Value, int Count) Mode(IEnumerable<int> values) =>
        values.CountBy(static value => value).Select(static pair => (pair.Key, pair.Value)).MaxBy(static pair => (pair.Value, pair.Key));

    /// <summary>Tabs only align columns if they leave several numbers in a cell, or uneven rows that runs of blanks make even.</summary>
    private static bool AreTabsAlignment(ReadOnlySpan<byte> head, byte lineEnd, int alikeByTabs, (int Alike, int Records) blanks)
    {
        // One odd record may be a title, unless tabs are doubled.
        int odd = blanks.Records - alikeByTabs;
        if (blanks.Alike == blanks.Records && (odd > 1 || (odd == 1 && head.IndexOf("\t\t"u8) >= 0)))
            return true;

        return blanks.Alike >= alikeByTabs && IsPacked(head, lineEnd, (byte)'\t');
    }

    /// <summary>In "1,5  2,25" the commas stand between digits, and cutting there leaves several numbers in a cell.</summary>
    private static bool AreCommasDecimal(ReadOnlySpan<byte> head, byte lineEnd)
    {
        // The first line may be a title.
        var rows = head[(head.IndexOf(lineEnd) + 1)..];
        for (int at = 0; rows[at..].IndexOf((byte)',') is >= 0 and var skipped; at++)
        {
            at += skipped;
            if (at == 0 || at == rows.Length - 1 || !char.IsAsciiDigit((char)rows[at - 1]) || !char.IsAsciiDigit((char)rows[at + 1]))
                return false;
        }

        bool hasCsvHeader = head[..^rows.Length] is var first && first.Contains((byte)',') && !first.ContainsAny(" \t"u8);
        return !hasCsvHeader && IsPacked(head, lineEnd, (byte)',');
    }

    /// <summary>Whether a separator leaves most records with a cell of several numbers.</summary>
    private static bool IsPacked(ReadOnlySpan<byte> head, byte lineEnd, byte separator)
    {
        int packed = 0, seen = 0;
        for (var records = new CsvRecords(head, lineEnd, separator); seen < Voters && records.TryNext(out var record); seen++)
        {
            bool isPacked = false;
            for (var cells = new CsvCells(record, separator); !isPacked && cells.TryNext(out var cell);)
                isPacked = HoldsSeveralNumbers(cell);

            packed += isPacked ? 1 : 0;
        }

        return 2 * packed > seen;
    }

    private static bool HoldsSeveralNumbers(ReadOnlySpan<byte> cell)
    {
        if (!cell.ContainsAny(" \t"u8))
            return false;
        if (Quantity.Of(cell) is { } one && (one.TryRead('.', null, out _) || one.TryRead(',', null, out _)))
            return false;

        while (!cell.IsEmpty)
        {
            var word = Tokens.Take(ref cell);
            if (!NumberText.TryParse(word, out _) && !NumberText.TryParse(word, out _, (byte)',') && !Cell.IsPlaceholder(word))
                return false;
        }

        return true;
    }

    private static (int Alike, int Records) Count(ReadOnlySpan<byte> head, byte lineEnd, byte separator)
    {
        List<int> counts = [], ofComments = [];
        var records = new CsvRecords(head, lineEnd, separator);
        while (counts.Count + ofComments.Count < Voters && records.TryNext(out var record))
        {
            var cells = new CsvCells(record, separator);
            int count = 0;
            while (cells.TryNext(out _) && count <= Limits.TableColumns)
                count++;

            (NoteLines.HasMark(record, separator) ? ofComments : counts).Add(cells.Fault is null ? count : 0);
        }

        // Comments have no vote, unless they are all that there is beside a header.
        if (counts.Count <= 1)
            counts.AddRange(ofComments);

        return (counts.Any(static count => count > 1) ? Mode(counts.Where(static count => count > 1)).Count : 0, counts.Count);
    }
}
