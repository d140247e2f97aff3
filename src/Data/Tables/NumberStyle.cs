namespace Composable;

/// <summary>How a table writes its numbers.</summary>
/// <param name="DecimalMark">A point or a comma.</param>
/// <param name="IsKnown">
/// False if the first rows have only whole numbers. Either mark is then taken where it cannot stand for thousands.
/// </param>
/// <param name="ThousandsMark">The mark between groups of digits. Spaces and apostrophes need no naming.</param>
internal readonly record struct NumberStyle(byte DecimalMark, bool IsKnown, char? ThousandsMark)
{
    public string DecimalName => DecimalMark == '.' ? "point" : "comma";

    public static char OtherMark(char mark) => mark == '.' ? ',' : '.';

    /// <summary>Reads a number as it is written, bare or with its column's unit.</summary>
    public bool TryParse(ReadOnlySpan<byte> cell, string? unit, out double value)
    {
        if (NumberText.TryParse(cell, out value, DecimalMark))
            return true;
        if (Quantity.Of(cell) is not { } quantity || (quantity.Unit.Length > 0 && quantity.Unit != unit))
            return false;

        return quantity.TryRead((char)DecimalMark, ThousandsMark, out value)
            || (!IsKnown && !quantity.TryRead('.', ',', out _) && quantity.TryRead(',', null, out value));
    }
}
