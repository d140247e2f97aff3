/// <summary>Seeded data for the models. Each array is exactly as long as it must be, so that a read beyond it throws.</summary>
static class Draw
{
    public static double[] Reals(int count, int seed, double least = -1, double most = 1)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => least + (most - least) * random.NextDouble())];
    }

    public static int[] Integers(int count, int seed, int limit) => [.. Reals(count, seed, 0, limit).Select(real => (int)real)];

    /// <summary>Series of unequal length, of which some are empty.</summary>
    public static double[][] Series(int count, int seed, int limit) =>
        [.. Integers(count, seed, limit).Select((length, index) => Reals(length, 1000 * seed + 7 * index))];

    public static double[,] Grid(int rows, int columns, int seed)
    {
        var grid = new double[rows, columns];
        Buffer.BlockCopy(Reals(grid.Length, seed), 0, grid, 0, sizeof(double) * grid.Length);
        return grid;
    }
}

enum Colour { Red, Green, Blue }

sealed record Visit(double Age, int Ward, Colour Colour, double? Weight, double[] Readings);
