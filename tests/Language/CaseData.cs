namespace Composable.Tests.Language;

/// <summary>The seeded data that the model of every case is made with.</summary>
internal static class CaseData
{
    public const string Parameters = "double[] y, double[] data, int[] pick, bool[] flag, double[][] series, double[,] grid, "
        + "float[] singles, long[] big, byte[] bytes, List<double> list, int width, int n";

    /// <summary>Short, so that many series are empty.</summary>
    private const int LongestSeries = 4;

    /// <summary>More bits than a double holds, with room to add.</summary>
    private const long LargestInteger = 1L << 60;

    /// <summary>The arguments for <see cref="Parameters"/>. Each array is no longer than it must be, so that a read beyond it throws.</summary>
    public static object[] Draw(int rows, int width)
    {
        // The point is seeded by the rows alone, and data equal to it would make ties.
        var random = new Random(rows * width);
        var grid = new double[rows, width];
        Buffer.BlockCopy(Reals(random, grid.Length), 0, grid, 0, sizeof(double) * grid.Length);
        return
        [
            Reals(random, rows),
            Reals(random, rows * width),
            ByRow(() => random.Next(width)),
            ByRow(() => random.Next(2) == 0),
            ByRow(() => Reals(random, random.Next(LongestSeries + 1))),
            grid,
            Array.ConvertAll(Reals(random, rows * width), real => (float)real),
            ByRow(() => random.NextInt64(-LargestInteger, LargestInteger)),
            ByRow(() => (byte)random.Next()),
            Reals(random, rows).ToList(),
            width,
            rows,
        ];

        T[] ByRow<T>(Func<T> next) => [.. Enumerable.Range(0, rows).Select(_ => next())];
    }

    /// <summary>Numbers between −1 and 1.</summary>
    public static double[] Reals(Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextDouble()) - 1)];
}
