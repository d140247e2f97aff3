namespace Composable;

/// <summary>Draws a short run of neighbouring rows from each of equal stretches of the data. Every row is equally likely.</summary>
internal static class Strata
{
    /// <summary>Neighbours share cache lines. But they may also be alike, so a longer run could make the batch much noisier.</summary>
    private const int RunLength = 4;

    /// <summary>A batch with fewer runs than this takes single rows.</summary>
    private const int LeastRuns = 256;

    /// <summary>The nearest size, downwards, of a batch that can be drawn in runs.</summary>
    public static int WholeRuns(int size) => size < LeastRuns * RunLength ? size : size - (size % RunLength);

    public static void Draw(ref RandomSource random, int rows, Span<int> batch)
    {
        int length = batch.Length >= LeastRuns * RunLength && batch.Length % RunLength == 0 && batch.Length <= rows ? RunLength : 1;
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
}
