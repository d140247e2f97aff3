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
            throw new DataFormatException(text.Name, null, $"it is {(lines.Bytes[0] == '%' ? "a Matrix Market file" : "JSON")}, and labelled rows come as CSV or LIBSVM.");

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

    /// <summary>A pair and then another, a space or the line's end. A time of day between other cells is neither.</summary>
    [GeneratedRegex(@"^-?\d+:[^\s:;,|]*(,\d+)?(\s+-?\d+:| |\s*$)")]
    private static partial Regex Pairs();

    [GeneratedRegex(@"[;|/]|\d-\d+-|,\D")]
    private static partial Regex NotALabel();
}
