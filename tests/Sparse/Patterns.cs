namespace Composable.Tests.Sparse;

/// <summary>A symmetric matrix in coordinates.</summary>
internal sealed record Entries(int Size, int[] Rows, int[] Columns, double[] Values)
{
    public static Entries Of(Mat matrix)
    {
        var lower = matrix.EnumerateIndexed().Where(entry => entry.Item3 != 0 && entry.Item1 >= entry.Item2).ToList();
        return new(matrix.RowCount, [.. lower.Select(e => e.Item1)], [.. lower.Select(e => e.Item2)], [.. lower.Select(e => e.Item3)]);
    }

    public SparseAnalysis Analyse() => new(Size, Rows, Columns);

    public Mat ToMat()
    {
        var matrix = Mat.Build.Dense(Size, Size);
        foreach (var (i, j, value) in Rows.Zip(Columns, Values))
            matrix[j, i] = matrix[i, j] += value;

        return matrix;
    }
}

internal static class Patterns
{
    /// <summary>Blocks of random sizes with random links, in either triangle and with repeats, and perhaps some dense rows.</summary>
    public static Entries Random(int seed, Func<int, double> sign)
    {
        var random = new Random(seed);
        int blocks = random.Next(1, 60), largest = random.GetItems([1, 1, 3, 7, 20], 1)[0], size = 0;
        var ranges = Enumerable.Range(0, blocks).Select(_ => random.Next(1, largest + 1)).Select(n => Enumerable.Range((size += n) - n, n)).Take(240 / largest).ToList();
        var links = Enumerable.Range(0, random.Next(3 * ranges.Count)).Select(_ => (random.Next(ranges.Count), random.Next(ranges.Count)))
            .Concat(Enumerable.Range(0, random.Next(3)).SelectMany(hub => Enumerable.Range(0, ranges.Count).Select(other => (hub % ranges.Count, other))));
        return Dominant(size, [.. from link in links from i in ranges[link.Item1] from j in ranges[link.Item2] select (i, j)], random, sign);
    }

    /// <summary>A grid of this many dimensions, with each point linked to its neighbours.</summary>
    public static Entries Grid(int side, int dimensions)
    {
        int[] strides = [.. Enumerable.Range(0, dimensions).Select(k => (int)Math.Pow(side, k))];
        int size = strides[^1] * side;
        var links = from i in Enumerable.Range(0, size) from stride in strides where i / stride % side < side - 1 select (i, i + stride);
        return Dominant(size, [.. links], new Random(1), _ => 1);
    }

    /// <summary>Random entries and a diagonal that outweighs them, so its signs are those of the eigenvalues.</summary>
    public static Entries Dominant(int size, (int Row, int Column)[] links, Random random, Func<int, double> sign)
    {
        double[] values = [.. links.Select(_ => random.NextDouble() - 0.5)], sums = new double[size];
        foreach (var ((i, j), value) in links.Zip(values))
        {
            sums[i] += Math.Abs(value);
            sums[j] += Math.Abs(value);
        }

        var all = Enumerable.Range(0, size);
        return new(size, [.. links.Select(l => l.Row), .. all], [.. links.Select(l => l.Column), .. all], [.. values, .. all.Select(i => sign(i) * (sums[i] + 0.1))]);
    }

    /// <summary>Groups of rows that each touch a few blocks, some of them only in part.</summary>
    public static SparseRows Jacobian(int seed)
    {
        var random = new Random(seed);
        int blocks = random.Next(1, 40), largest = random.GetItems([1, 3, 9, 18], 1)[0], size = 0;
        var ranges = Enumerable.Range(0, blocks).Select(_ => random.Next(1, largest + 1)).Select(n => Enumerable.Range((size += n) - n, n)).Take(200 / largest).ToList();
        var rows = new List<int[]>();
        for (int group = random.Next(4 * ranges.Count); group >= 0; group--)
        {
            int[] columns = [.. Enumerable.Range(0, random.Next(4)).SelectMany(_ => ranges[random.Next(ranges.Count)].Skip(random.Next(10) / 9)).Distinct().Order()];
            rows.AddRange(Enumerable.Repeat(columns, random.Next(1, 1 + Math.Min(largest, 4))));
        }

        return Filled(size, rows, random);
    }

    public static SparseRows Filled(int columns, IReadOnlyList<int[]> rows, Random random)
    {
        int end = 0;
        var matrix = new SparseRows([0, .. rows.Select(row => end += row.Length)], [.. rows.SelectMany(row => row)], columns);
        foreach (ref double value in matrix.Values)
            value = random.NextDouble() - 0.5;

        return matrix;
    }

    public static Mat ToMat(this SparseRows rows)
    {
        var matrix = Mat.Build.Dense(rows.Rows, rows.Columns);
        for (int i = 0; i < rows.Rows; i++)
        {
            for (int k = rows.RowStarts[i]; k < rows.RowStarts[i + 1]; k++)
                matrix[i, rows.ColumnIndices[k]] = rows.Values[k];
        }

        return matrix;
    }

    public static double[] Wave(int length) => [.. Enumerable.Range(1, length).Select(i => Math.Sin(i))];
}
