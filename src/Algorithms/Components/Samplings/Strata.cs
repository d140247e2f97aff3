namespace Composable;

/// <summary>Draws a run of neighbouring rows from each of equal stretches of the data. Every row is equally likely.</summary>
internal static class Strata
{
    /// <summary>
    /// Memory delivers a long run up to four times as fast as short ones. But neighbours may be alike, so a batch keeps this many runs.
    /// </summary>
    private const int LeastRuns = 256;

    /// <summary>A shorter run saves nothing, and a longer one no more.</summary>
    private const int ShortestRun = 4, LongestRun = 256;

    /// <summary>The nearest size, downwards, of a batch that can be drawn in its longest runs.</summary>
    public static int WholeRuns(int size) => size - (size % RunOf(size));

    public static void Draw(ref RandomSource random, int rows, Span<int> batch)
    {
        int length = batch.Length <= rows ? 1 << BitOperations.TrailingZeroCount(batch.Length | RunOf(batch.Length)) : 1;
        int runs = batch.Length / length;
        double stretch = (double)rows / runs;
        for (int run = 0; run < runs; run++)
        {
            // Rounding can carry the last stretch's draw to the very end.
            int row = Math.Min(double.ConvertToIntegerNative<int>((run + random.NextDouble()) * stretch), rows - 1);
            foreach (ref int place in batch.Slice(run * length, length))
            {
                place = row;
                row = row + 1 < rows ? row + 1 : 0;
            }
        }
    }

    private static int RunOf(int size) =>
        size < LeastRuns * ShortestRun ? 1 : 1 << BitOperations.Log2((uint)Math.Min(size / LeastRuns, LongestRun));
}
