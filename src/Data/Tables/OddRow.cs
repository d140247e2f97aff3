using System.Text.RegularExpressions;

namespace Composable;

/// <summary>Explains a refused row as a whole, where that says more than its first odd cell does.</summary>
internal static partial class OddRow
{
    public static RowFault Explain(ReadOnlySpan<byte> record, RowGrammar grammar, RowFault fault)
    {
        int words = 0, others = 0, column = 0;
        for (var cells = new CsvCells(record, grammar.Separator); cells.TryNext(out var cell); column++)
        {
            if (column >= grammar.Runs.Length || grammar.Runs[column] == 0 || Cell.IsPlaceholder(cell))
                continue;
            if (IsTotalWord(cell))
                return new($"it has {NumberText.Quote(cell)} in a column of numbers, so it looks like a row of totals. Remove it.");

            // A word that recurs, such as "more" beside 2 and 4, is a value of its column.
            bool isLoneWord = grammar.Profiles[column].Texts == 1 && Cell.Classify(cell) == CellKind.Text && Quantity.Of(cell) is null;
            words += isLoneWord ? 1 : 0;
            others += isLoneWord ? 0 : 1;
        }

        if (column == grammar.Runs.Length && words > 1 && others == 0)
            return new("it has words in the columns of numbers, and no number. If it holds units or more of the header, remove it.");
        if (column != grammar.Runs.Length && grammar.Separator == '\t' && CountBlankSeparated(record) == grammar.Runs.Length)
            return fault with { Remedies = [["--separator", "space"]] };

        return fault;
    }

    /// <summary>Whether a record's first cell with any text is a word such as Total.</summary>
    public static bool IsTotals(ReadOnlySpan<byte> record, byte separator)
    {
        for (var cells = new CsvCells(record, separator); cells.TryNext(out var cell);)
        {
            if (!cell.IsEmpty)
                return IsTotalWord(cell);
        }

        return false;
    }

    private static bool IsTotalWord(ReadOnlySpan<byte> cell) => TotalWord().IsMatch(Levels.Decode(cell));

    private static int CountBlankSeparated(ReadOnlySpan<byte> record)
    {
        int count = 0;
        for (var cells = new CsvCells(record, (byte)' '); cells.TryNext(out _);)
            count++;

        return count;
    }

    [GeneratedRegex(@"^((grand )?total[se]?|sum(me)?|gesamt|totaal|итого|合計|合计):?$", RegexOptions.IgnoreCase)]
    private static partial Regex TotalWord();
}
