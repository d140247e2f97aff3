namespace Composable;

/// <summary>What the matrix must be able to hold.</summary>
internal readonly record struct LibsvmShape(int LowestIndex, int HighestIndex, ValueKind Kind)
{
    /// <summary>Indices start at 1 unless a file uses 0.</summary>
    public static LibsvmShape Empty => new(1, 0, ValueKind.Ones);

    public int Columns => HighestIndex - LowestIndex + 1;

    public LibsvmShape Including(LibsvmShape other) => new(
        Math.Min(LowestIndex, other.LowestIndex),
        Math.Max(HighestIndex, other.HighestIndex),
        (ValueKind)Math.Max((int)Kind, (int)other.Kind));

    /// <summary>Those of some rising indices that lie within this shape.</summary>
    public Range Within(ReadOnlySpan<int> indices)
    {
        int first = indices.IndexOfAnyInRange(LowestIndex, HighestIndex);
        int last = indices.LastIndexOfAnyInRange(LowestIndex, HighestIndex);
        return first >= 0 && Columns > 0 ? first..(last + 1) : ..0;
    }
}
