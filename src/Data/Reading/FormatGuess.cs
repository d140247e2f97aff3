using System.Text;
using System.Text.RegularExpressions;

namespace Composable;

/// <summary>Tells LIBSVM from a table by a vote of the first lines, so that a damaged line gets the complaint of its own format.</summary>
internal static partial class FormatGuess
{
    private const int Voters = 200;
    private const int BytesOfLine = 300;

    public static bool IsTable(TextSource text, ReadOptions options, LinearModel? model)
    {
        if (options.Format is not null || options.Separator is not null || text.Chunks == 0)
            return options.Format == DataFormat.Csv || (options.Format is null && options.Separator is not null);

        using var lines = text.Read(0);
        if (lines.Bytes[..Math.Min(lines.Bytes.Length, 1024)].Count((byte)0) > 4)
            throw new DataFormatException(text.Name, null, "it is not text. Save it as CSV or LIBSVM.");
        if (lines.Bytes.StartsWith("%%MatrixMarket"u8) || lines.Bytes.StartsWith("{\""u8))
        {
            string format = lines.Bytes[0] == '%' ? "a Matrix Market file" : "JSON";
            throw new DataFormatException(text.Name, null, $"it is {format}, and labelled rows come as CSV or LIBSVM.");
        }

        bool isTableExpected = options.TableSetting is not null || model?.Layout.TableWidth > 0;
        if (model?.Layout.Separator is not null || ArffFile.Matches(text) || HasTimes(text, isTableExpected))
            return true;

        int pairs = 0, cells = 0;
        while (lines.Lines < Voters && lines.TryNextLine(out var line))
        {
            if (!LibsvmLine.TrySplit(line[..Math.Min(line.Length, BytesOfLine)], mayLackLabel: true, out var label, out var features))
                continue;
            if (Pairs().IsMatch(Encoding.Latin1.GetString(features)) && !NotALabel().IsMatch(Encoding.Latin1.GetString(label)))
                pairs++;
            else if (!features.IsEmpty || label.ContainsAny(",;|"u8))
                cells++;
        }

        return cells > pairs || (pairs == 0 && model?.Layout.Columns.Count > 0);
    }

    /// <summary>
    /// A time of day looks like a pair. It is none under a header with a name for each word, or where every row has just one and
    /// some are written as no index or value would be, as 09:15 and 10:05 are.
    /// </summary>
    private static bool HasTimes(TextSource text, bool isTableExpected)
    {
        using var lines = text.Read(0);
        List<string> rows = [];
        while (rows.Count < Voters && lines.TryNextLine(out var line))
        {
            if (line.Length > BytesOfLine)
                return false;
            if (line[Ascii.Trim(line)] is [not (byte)'#', ..] row)
                rows.Add(Encoding.Latin1.GetString(row));
        }

        if (rows.Count == 0)
            return false;

        char[] blanks = rows[0].Contains('\t', StringComparison.Ordinal) ? ['\t'] : [' '];
        string[] Cells(string row) => row.Split(blanks, StringSplitOptions.RemoveEmptyEntries);
        string[] names = Cells(rows[0]);
        bool hasHeader = names.Length > 1
            && names.All(static name => !name.Contains(':', StringComparison.Ordinal) && NumberText.Parse(name) is null);
        return hasHeader
            ? 2 * rows.Count(row => Cells(row).Length == names.Length) > rows.Count + 1
            : rows.All(LabelAndTime().IsMatch) && (isTableExpected || rows.Any(PaddedTime().IsMatch));
    }

    [GeneratedRegex(@"^\S+\s+[012]?\d:[0-5]\d(:[0-5]\d)?$")]
    private static partial Regex LabelAndTime();

    [GeneratedRegex(@"\s0\d:|:0\d")]
    private static partial Regex PaddedTime();

    /// <summary>A pair and then another, a space or the line's end. A time of day between other cells is neither.</summary>
    [GeneratedRegex(@"^-?\d+:[^\s:;,|]*(,\d+)?(\s+-?\d+:| |\s*$)")]
    private static partial Regex Pairs();

    [GeneratedRegex(@"[;|/]|\d-\d+-|,\D")]
    private static partial Regex NotALabel();
}
