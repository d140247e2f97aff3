using System.Text.RegularExpressions;

namespace Composable;

internal enum CellKind
{
    Empty,

    /// <summary>A word such as NA, which means no value in a column of numbers and is plain text in another.</summary>
    Placeholder,

    /// <summary>A number, or something that was meant as one, such as 1,234.5 or 12%.</summary>
    Number,
    Text,
}

/// <summary>What a table's cell looks like, before its file's decimal mark is known.</summary>
internal static partial class Cell
{
    private const int LongestNumber = 64;
    private const int LongestPlaceholder = 7;

    public static CellKind Classify(ReadOnlySpan<byte> cell) =>
        cell.IsEmpty ? CellKind.Empty
        : NumberText.TryParse(cell, out _) || NumberText.TryParse(cell, out _, (byte)',') ? CellKind.Number
        : IsPlaceholder(cell) ? CellKind.Placeholder
        : NumberText.IsNotFinite(cell) || IsDressedNumber(cell) ? CellKind.Number
        : CellKind.Text;

    /// <summary>Whether a cell has no value if its column holds numbers.</summary>
    public static bool IsPlaceholder(ReadOnlySpan<byte> cell) => Word(cell) is { } word && (MeansNoValue(word)
        || word is "" or "NONE" or "-" or "'-" or "--" or "–" or "—" or "." or ".."
        or "#DIV/0!" or "#VALUE!" or "#NUM!" or "#REF!" or "#NULL!" or "#NAME?");

    /// <summary>Whether a cell has no value even among the names of classes, where None and − may be classes.</summary>
    public static bool IsAbsentLabel(ReadOnlySpan<byte> cell) => Word(cell) is { } word && MeansNoValue(word);

    public static bool IsDressedNumber(ReadOnlySpan<byte> cell) =>
        cell.Length <= LongestNumber && Levels.Decode(cell) is var text && Dressed().IsMatch(SignForms.Plain(text)) && !IsDate(text);

    /// <summary>Whether a number such as 1,234 reads as well with its mark for thousands as for decimals.</summary>
    public static bool MayBeThousands(ReadOnlySpan<byte> number)
    {
        var digits = number.TrimStart("+-"u8);
        return digits.Length is >= 5 and <= 7
            && digits is [>= (byte)'1' and <= (byte)'9', .., (byte)'.' or (byte)',', _, _, _]
            && !digits.ContainsAny("eE"u8);
    }

    public static bool IsDate(string text) => Date().IsMatch(text);

    private static string? Word(ReadOnlySpan<byte> cell) =>
        cell.Length <= LongestPlaceholder ? Levels.Decode(cell).ToUpperInvariant() : null;

    private static bool MeansNoValue(string word) => word is "NA" or "N/A" or "N.A." or "#N/A" or "<NA>" or "NAN" or "NULL" or "?" or @"\N";

    [GeneratedRegex(@"^[-+−(]?[$€£¥]?\s*[-+−(]?[.,]?[0-9][0-9.,'’\s]*([eE][-+−]?[0-9]+|[dD][-+][0-9]{2,3})?\s?[%$€£¥)]?$")]
    private static partial Regex Dressed();

    [GeneratedRegex(
        @"^(\d{4}[-/.]\d\d?[-/.]\d\d?" // 2020-01-31
        + @"|\d\d?[-/.]\d\d?[-/.](\d{4}|\d\d)" // 31.1.2020
        + @"|\d\d?[- ]\p{L}{3,9}\.?[- ]\d{2,4}" // 31 Jan 2020
        + @"|\p{L}{3,9}\.? \d\d?, \d{4}" // Jan 31, 2020
        + @"|\d\d?:\d\d(:\d\d)?)" // 23:59
        + @"([T ].*)?$")]
    private static partial Regex Date();
}
