using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using csFastFloat;

namespace Composable;

/// <summary>Numbers in UTF-8 text, the same in every culture.</summary>
internal static class NumberText
{
    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>The largest finite value of a number type.</summary>
    public static double Largest<T>() => typeof(T) == typeof(float) ? float.MaxValue : double.MaxValue;

    /// <summary>Reads the number that <paramref name="text"/> starts with, and returns its length, or 0 if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Read(ReadOnlySpan<byte> text, out double value, byte decimalMark = (byte)'.')
    {
        // Up to 15 digits and a power of ten are both exact in double, so one division rounds correctly. Most data is that short.
        int sign = !text.IsEmpty && text[0] is (byte)'-' or (byte)'+' ? 1 : 0, at = sign, decimals = 0;
        long digits = 0;
        for (; (uint)at < (uint)text.Length && (uint)(text[at] - '0') <= 9; at++)
            digits = (10 * digits) + (text[at] - '0');

        int count = at - sign;
        if ((uint)at < (uint)text.Length && text[at] == decimalMark)
        {
            int first = ++at;
            for (; (uint)at < (uint)text.Length && (uint)(text[at] - '0') <= 9; at++)
                digits = (10 * digits) + (text[at] - '0');

            count += decimals = at - first;
        }

        if (count > 15 || ((uint)at < (uint)text.Length && (text[at] | 0x20) == 'e'))
            return ReadLong(text, out value, decimalMark);

        value = decimals == 0 ? digits : digits / PowersOfTen[decimals];
        value = sign == 1 && text[0] == '-' ? -value : value;
        return count == 0 ? 0 : at;
    }

    /// <summary>Whether the whole of <paramref name="text"/> is one finite number.</summary>
    public static bool TryParse(ReadOnlySpan<byte> text, out double value, byte decimalMark = (byte)'.') =>
        Read(text, out value, decimalMark) is > 0 and var length && length == text.Length && double.IsFinite(value);

    /// <summary>The number that a name or a flag's value spells, or null.</summary>
    public static double? Parse(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;

    public static bool IsNotFinite(ReadOnlySpan<byte> token)
    {
        var word = token.TrimStart("+-"u8);
        return Ascii.EqualsIgnoreCase(word, "nan"u8) || Ascii.EqualsIgnoreCase(word, "inf"u8) || Ascii.EqualsIgnoreCase(word, "infinity"u8);
    }

    /// <summary>Why a token is not a usable number, as the end of a sentence.</summary>
    public static string Complaint(ReadOnlySpan<byte> token)
    {
        if (token.Length > Limits.CellBytes)
            return $"{Quote(token)} is {Limits.LongCell}";
        if (IsNotFinite(token))
            return $"{Quote(token)} is not a finite number";

        int length = Read(token, out double value);
        bool isNumber = length > 0 && length == token.Length;
        return isNumber && !(Math.Abs(value) <= float.MaxValue) ? $"{Quote(token)} is too large" : $"{Quote(token)} is not a number";
    }

    /// <summary>A piece of a file for a message: short, and without control characters that a terminal would obey.</summary>
    public static string Quote(ReadOnlySpan<byte> token) => Quote(Encoding.UTF8.GetString(token[..Math.Min(token.Length, 200)]));

    public static string Quote(string text) => text.Length > 40 ? $"'{Harmless(text[..40])}…'" : $"'{Harmless(text)}'";

    /// <inheritdoc cref="Wording.Harmless"/>
    public static string Harmless(string text) => Wording.Harmless(text);

    private static int ReadLong(ReadOnlySpan<byte> text, out double value, byte decimalMark) =>
        FastDoubleParser.TryParseDouble(text, out int length, out value, decimal_separator: decimalMark) ? length : 0;
}
