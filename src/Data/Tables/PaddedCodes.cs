namespace Composable;

/// <summary>Finds the columns of whole numbers that have some with a leading zero, as postcodes do.</summary>
internal static class PaddedCodes
{
    /// <summary>That is all of a file of 8 MiB, and an even sample of a larger one.</summary>
    private const int MostPieces = 32;

    public static bool IsDigits(ReadOnlySpan<byte> cell) => !cell.IsEmpty && !cell.ContainsAnyExceptInRange((byte)'0', (byte)'9');

    public static bool IsPadded(ReadOnlySpan<byte> cell) => cell is [(byte)'0', _, ..] && IsDigits(cell);

    /// <summary>
    /// An example for each column, or null. In a table that is sorted by region, the first rows show only that all codes have one length.
    /// </summary>
    public static string?[] Find(ColumnProfile[] profiles, TablePieces pieces, byte separator)
    {
        string?[] codes = [.. profiles.Select(static profile => profile.PaddedCode)];
        bool[] isOpen = [.. profiles.Select(static profile => profile is { PaddedCode: null, HasLengthOfCodes: true })];
        int reach = Array.LastIndexOf(isOpen, true) + 1;
        int count = reach == 0 ? 0 : Math.Min(pieces.Count - 1, MostPieces);
        foreach (var found in Chunked.Select(count, index => Search((int)((index + 1L) * (pieces.Count - 1) / count))))
        {
            for (int column = 0; column < reach; column++)
                codes[column] ??= found[column];
        }

        return codes;

        string?[] Search(int piece)
        {
            var found = new string?[reach];
            using var chunk = pieces.Read(piece, out var records);
            while (records.TryNext(out var record))
            {
                var cells = new CsvCells(record, separator);
                for (int column = 0; column < reach && cells.TryNext(out var cell); column++)
                    found[column] ??= isOpen[column] && IsPadded(cell) ? Levels.Decode(cell) : null;
            }

            return found;
        }
    }
}
