namespace Composable;

/// <summary>Bounds on what the readers accept, so that a damaged file is refused before it exhausts memory.</summary>
internal static class Limits
{
    public const int Columns = 1 << 26;
    public const int TableColumns = 1 << 20;
    public const int Levels = 1 << 22;
    public const int LineBytes = 1 << 28;

    /// <summary>For text that has to be held in memory: compressed, piped or not in UTF-8.</summary>
    public static long UnpackedBytes => Math.Min(16L << 30, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2);
}
