namespace Composable;

/// <summary>Bounds on what the readers accept, so that a damaged file is refused before it exhausts memory.</summary>
internal static class Limits
{
    public const int Columns = 1 << 26;
    public const int TableColumns = 1 << 20;
    public const int Levels = 1 << 22;
    public const int LineBytes = 1 << 28;

    /// <summary>For a text that names a column, a level or a class, and so goes into models and reports.</summary>
    public const int CellBytes = 1 << 16;

    public static string LongCell => $"longer than the limit of {CellBytes >> 10} KiB";

    /// <summary>For text that has to be held in memory: compressed, piped or not in UTF-8.</summary>
    public static long UnpackedBytes => Math.Min(16L << 30, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);
}
