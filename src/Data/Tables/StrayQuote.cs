namespace Composable;

/// <summary>Tells a quoted cell with line breaks from rows that two stray quotes have joined into one.</summary>
internal static class StrayQuote
{
    /// <summary>Without numbers to go by, a text with commas looks like rows too, though seldom for this many lines.</summary>
    private const int LinesOfProof = 4;

    /// <summary>The number of lines in a record, if each would be a whole row without the quotes. Otherwise 0.</summary>
    public static int SwallowedRows(ReadOnlySpan<byte> record, RowGrammar grammar)
    {
        int lines = 0;
        foreach (var range in record.SplitAny("\r\n"u8))
        {
            if (record[range].IsEmpty)
                continue;
            if (!IsRow(record[range], grammar))
                return 0;

            lines++;
        }

        bool isSure = grammar.Separator == '\t' || lines >= LinesOfProof || grammar.Levels.Contains(null);
        return lines > 1 && isSure ? lines : 0;
    }

    private static bool IsRow(ReadOnlySpan<byte> line, RowGrammar grammar)
    {
        byte[] unquoted = [.. line.ToArray().Where(static letter => letter != '"')];
        int column = 0;
        for (var cells = new CsvCells(unquoted, grammar.Separator); cells.TryNext(out var cell); column++)
        {
            if (column == grammar.SlotOf.Length)
                return false;

            bool needsNumber = grammar.Runs[column] > 0 && !Cell.IsPlaceholder(cell);
            if (needsNumber && !grammar.Style.TryParse(cell, grammar.Slots[grammar.SlotOf[column]].Unit, out _))
                return false;
        }

        return column == grammar.SlotOf.Length;
    }
}
