namespace Composable;

/// <summary>Explains a refused row as a whole, where that says more than its first odd cell does.</summary>
internal static class OddRow
{
    public static RowFault Explain(ReadOnlySpan<byte> record, RowGrammar grammar, RowFault fault)
    {
        if (record.Length > Limits.CellBytes || grammar.Notes is not { } notes)
            return fault;

        if (notes.ReordersColumns(record))
            return new("it names the columns again, in another order. Put the columns of the rows below it in the first header's order.");

        bool hasWidth = notes.HasWidthOfRow(record);
        var kind = notes.Classify(record);
        if (kind != NoteKind.None)
        {
            // A name before empty cells may as well be a row with gaps.
            bool mayBeRow = kind == NoteKind.Title && hasWidth && grammar.Runs[0] == 0;
            var note = grammar.NotARow(kind, record);
            return !mayBeRow ? note
                : grammar.IsForModel ? fault with { Remedies = [.. fault.Remedies, .. note.Remedies] }
                : new($"{note.Reason} If it is a row, {fault.Reason}", [.. note.Remedies, .. fault.Remedies]);
        }

        bool isAligned = !hasWidth && grammar.Separator == '\t' && CountBlankSeparated(record) == grammar.Runs.Length;
        return isAligned ? fault with { Remedies = [["--separator", "space"]] } : fault;
    }

    private static int CountBlankSeparated(ReadOnlySpan<byte> record)
    {
        int count = 0;
        for (var cells = new CsvCells(record, (byte)' '); cells.TryNext(out _);)
            count++;

        return count;
    }
}
