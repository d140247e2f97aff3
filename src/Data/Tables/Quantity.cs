using System.Buffers;
using System.Text.RegularExpressions;

namespace Composable;

/// <summary>A number as people write it, taken apart: −$1,200.50, 8.9%, 12 kg, or (300.00) for a debit.</summary>
/// <param name="Digits">The digits, with their marks and any exponent.</param>
/// <param name="Unit">What stands before or after them. Empty if nothing does.</param>
/// <param name="IsNegative">Whether it has a minus sign or a debit's brackets.</param>
/// <param name="IsUnitFirst">Whether the unit comes first, as money does in English.</param>
internal readonly partial record struct Quantity(string Digits, string Unit, bool IsNegative, bool IsUnitFirst)
{
    private const int LongestCell = 64;
    private const string Spaces = " \u00A0\u202F";
    private const string Signs = "+-−";

    private static readonly SearchValues<char> NumberLetters = SearchValues.Create("0123456789.,'’" + Spaces);

    /// <summary>Whether a unit is a word, which may as well be part of a name, and not a sign such as % or $.</summary>
    public static bool IsWord(string unit) => unit.Length > 0 && !Symbol().IsMatch(unit);

    /// <summary>Null if the cell has another shape. The digits are not checked yet.</summary>
    public static Quantity? Of(ReadOnlySpan<byte> cell)
    {
        if (cell.Length > LongestCell || !(cell.ContainsAnyInRange((byte)'0', (byte)'9') || cell.Contains((byte)'-')))
            return null;

        ReadOnlySpan<char> text = SignForms.Plain(Levels.Decode(cell));
        if (!text.ContainsAnyInRange('0', '9'))
            return AccountingZero(text);

        // Accountants put the money's symbol before a debit's brackets.
        if (text.EndsWith(')') && text.IndexOf('(') is > 0 and var bracket)
            text = $"({text[..bracket]}{text[(bracket + 1)..]}";

        bool isDebit = text is ['(', .., ')'];
        text = isDebit ? text[1..^1] : text;
        int start = text.IndexOfAnyInRange('0', '9');
        start -= start > 0 && text[start - 1] is '.' or ',' ? 1 : 0;
        var digits = text.Slice(start, NumberLength(text[start..]));
        var before = text[..start].Trim(Spaces);
        var after = text[(start + digits.Length)..];

        // The sign stands before the money's symbol or after it.
        var prefix = before.Trim(Signs);
        int signs = before.Length - prefix.Length;
        prefix = prefix.Trim(Spaces);
        bool isKnown = prefix.IsEmpty
            ? after.IsEmpty || Symbol().IsMatch(after.TrimStart(Spaces)) || WordAfter().IsMatch(after)
            : after.IsEmpty && Money().IsMatch(prefix);
        string unit = (prefix.IsEmpty ? Singular(after.TrimStart(Spaces)) : prefix).ToString();

        // A bare (3) is more often a note's number than a debit.
        if (!isKnown || signs > (isDebit ? 0 : 1) || (isDebit && unit.Length == 0 && !digits.ContainsAny('.', ',')))
            return null;

        string plain = digits.ToString().Replace('−', '-').Replace('D', 'e').Replace('d', 'e');
        return new(plain, unit, isDebit || before.ContainsAny('-', '−'), !prefix.IsEmpty);
    }

    /// <summary>The value under given marks. Spaces and apostrophes may always group digits.</summary>
    public bool TryRead(char decimalMark, char? thousandsMark, out double value)
    {
        value = 0;
        int wholeLength = Digits.AsSpan().IndexOfAny(decimalMark, 'e', 'E') is >= 0 and var end ? end : Digits.Length;
        var whole = Digits.AsSpan(0, wholeLength);
        int firstMark = whole.IndexOfAnyExceptInRange('0', '9');
        if (firstMark >= 0 && !IsGrouped(whole, whole[firstMark], thousandsMark))
            return false;

        Span<byte> plain = stackalloc byte[LongestCell];
        int length = 0;
        for (int at = 0; at < Digits.Length; at++)
        {
            if (at >= wholeLength || char.IsAsciiDigit(Digits[at]))
                plain[length++] = (byte)Digits[at];
        }

        bool isNumber = NumberText.TryParse(plain[..length], out value, (byte)decimalMark);
        value = IsNegative ? -value : value;
        return isNumber;
    }

    /// <summary>A spreadsheet's accounting format writes 0 as "$ -".</summary>
    private static Quantity? AccountingZero(ReadOnlySpan<char> text)
    {
        var symbol = text.Trim(Spaces + "-");
        return text.Count('-') == 1 && Money().IsMatch(symbol) ? new("0", symbol.ToString(), false, text.EndsWith('-')) : null;
    }

    private static int NumberLength(ReadOnlySpan<char> text)
    {
        int length = text.IndexOfAnyExcept(NumberLetters) is >= 0 and var end ? end : text.Length;
        length = text[..length].TrimEnd(Spaces).Length;
        foreach (var exponent in Exponent().EnumerateMatches(text[length..]))
            length += exponent.Length;

        return length;
    }

    /// <summary>Makes "1 year" and "2 years" one unit. Shorter words, such as ms, are no plurals.</summary>
    private static ReadOnlySpan<char> Singular(ReadOnlySpan<char> unit) => unit is [_, _, .., 's'] ? unit[..^1] : unit;

    /// <summary>Groups have three digits, but for the first. In India those in the middle have two.</summary>
    private static bool IsGrouped(ReadOnlySpan<char> whole, char mark, char? thousandsMark)
    {
        if ((mark is '.' or ',' && mark != thousandsMark) || whole[0] == '0')
            return false;

        foreach (var range in whole.Split(mark))
        {
            var (offset, length) = range.GetOffsetAndLength(whole.Length);
            int least = offset == 0 ? 1 : mark == ',' && offset + length < whole.Length ? 2 : 3;
            if (length < least || length > 3 || whole[range].ContainsAnyExceptInRange('0', '9'))
                return false;
        }

        return true;
    }

    /// <summary>Fortran writes D, and then always a sign.</summary>
    [GeneratedRegex(@"^([eE][-+−]?[0-9]+|[dD][-+][0-9]{2,3}$)")]
    private static partial Regex Exponent();

    [GeneratedRegex(@"^(%|‰|°[CF]?|[A-Z]{0,2}\p{Sc})$")]
    private static partial Regex Symbol();

    [GeneratedRegex(@"^([A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|SEK|NOK|DKK|PLN|Rs|kr)$")]
    private static partial Regex Money();

    /// <summary>Any short word after a space. Without the space only a common unit, since 2nd, 4B and 1Fam are names.</summary>
    [GeneratedRegex(@"^([ \u00A0\u202F]\p{L}[\p{L}0-9/²³. ]{0,11}|[kmµ]?g|[kcmµn]?m[²³23]?|m?[lL]|[mµn]?s|min|h"
        + @"|lbs?|oz|ft|in|mi|mph|km/h|cc|hp|kWh?|[kKMGT]B|[kMG]?Hz|px)$")]
    private static partial Regex WordAfter();
}
