using System.Text;

namespace Composable;

/// <summary>How a table writes its numbers.</summary>
/// <param name="DecimalMark">A point or a comma.</param>
/// <param name="IsKnown">False if the first rows have only whole numbers. Either mark is then taken where it cannot stand for thousands.</param>
/// <param name="ThousandsMark">The mark between groups of digits, if the caller named one. Spaces and apostrophes need no naming.</param>
internal readonly record struct NumberStyle(byte DecimalMark, bool IsKnown, char? ThousandsMark)
{
    public bool TryParse(ReadOnlySpan<byte> cell, out double value)
    {
        if (NumberText.TryParse(cell, out value, DecimalMark) || (!IsKnown && !Cell.MayBeThousands(cell) && NumberText.TryParse(cell, out value, (byte)',')))
            return true;
        if (!Cell.IsDressedNumber(cell))
            return false;

        string text = Levels.Decode(cell).Replace('−', '-').Replace('’', '\'').Replace('\u00A0', ' ').Replace('\u202F', ' ');
        char mark = ThousandsMark ?? (text.Contains('\'', StringComparison.Ordinal) ? '\'' : ' ');
        if (text.Split((char)DecimalMark, 2) is var parts && parts[0].Split(mark) is var groups
            && groups[0].TrimStart('+', '-').Length is >= 1 and <= 3 && groups.Skip(1).All(static group => group.Length == 3))
        {
            text = string.Concat(groups) + text[parts[0].Length..];
        }

        return NumberText.TryParse(Encoding.UTF8.GetBytes(text), out value, DecimalMark);
    }
}
