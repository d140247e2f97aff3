namespace Composable.Tests.Sparse;

/// <summary>Heights from noisy differences along links. The first few are also measured outright, and without any the level is free.</summary>
[LeastSquares]
internal readonly partial struct Levelling(int[] links, int size, int anchors)
{
    public int Rows => (links.Length / 2) + anchors;

    public int Dimension => size;

    public static int[] Grid(int side) =>
        [.. from i in Enumerable.Range(0, side * side)
            from stride in new[] { 1, side }
            where i / stride % side < side - 1
            from end in new[] { i, i + stride }
            select end];

    public double Residual(ReadOnlySpan<double> x, int row) =>
        (row < anchors ? x[row] : x[links[(2 * (row - anchors)) + 1]] - x[links[2 * (row - anchors)]]) - Math.Sin(1.7 * row * row);
}

/// <summary>The same grid, whose level is fixed by one row that has every variable.</summary>
[LeastSquares]
internal readonly partial struct CentredLevelling(int[] links, int size)
{
    public int Rows => (links.Length / 2) + 1;

    public int Dimension => size;

    public double Residual(ReadOnlySpan<double> x, int row)
    {
        if (row > 0)
            return x[links[(2 * row) - 1]] - x[links[(2 * row) - 2]] - Math.Sin(1.7 * row * row);

        double sum = 0;
        for (int j = 0; j < size; j++)
            sum += x[j];

        return sum;
    }
}

/// <summary>Each row has all the variables up to its own, so half of the Jacobian is filled.</summary>
[LeastSquares]
internal readonly partial struct RunningSums(int size)
{
    public int Rows => size;

    public int Dimension => size;

    public static double Residual(ReadOnlySpan<double> x, int row)
    {
        double sum = -row - 1;
        for (int j = 0; j <= row; j++)
            sum += x[row - j];

        return sum;
    }
}

/// <summary>Each variable is measured through a cubic, and a penalty ties it to the next.</summary>
[LeastSquares]
internal readonly partial struct Smoothing(int size)
{
    public int Rows => size;

    public int Dimension => size;

    public static double Residual(ReadOnlySpan<double> x, int row) => x[row] + (x[row] * x[row] * x[row]) - Math.Sin(0.05 * row);

    public double Penalty(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int j = 1; j < size; j++)
            sum += (x[j] - x[j - 1]) * (x[j] - x[j - 1]);

        return 3 * sum;
    }
}

/// <summary>Cameras (x, y, heading) on a line take the bearings of points (x, y). The first two cameras are known, and so is the truth.</summary>
[LeastSquares]
internal readonly partial struct Bearings(int[] links, double[] truth)
{
    public const int Cameras = 8, Points = 150;

    public int Rows => (links.Length / 2) + 6;

    public int Dimension => truth.Length;

    public static (Bearings Model, double[] Truth) Sample()
    {
        var random = new Random(2);
        double[] truth =
        [
            .. Enumerable.Range(0, Cameras).SelectMany(c => new[] { c, random.NextDouble(), 0.1 * c }),
            .. Enumerable.Range(0, Points).SelectMany(_ => new[] { 8 * random.NextDouble(), 3 + (5 * random.NextDouble()) }),
        ];
        var links = from p in Enumerable.Range(0, Points)
                    from c in Enumerable.Range(0, Cameras).OrderBy(_ => random.Next()).Take(4)
                    from end in new[] { 3 * c, (3 * Cameras) + (2 * p) }
                    select end;
        return (new([.. links], truth), truth);
    }

    public double Residual(ReadOnlySpan<double> x, int row) => row < 6 ? x[row] - truth[row] : Bearing(x, row - 6) - Bearing(truth, row - 6);

    private double Bearing(ReadOnlySpan<double> x, int link)
    {
        int camera = links[2 * link], point = links[(2 * link) + 1];
        return Math.Atan2(x[point + 1] - x[camera + 1], x[point] - x[camera]) - x[camera + 2];
    }
}

/// <summary>A string between two posts of height 1. Under a ceiling c its least value is 2·(1 − c)².</summary>
[Objective]
internal readonly partial struct Taut(int size)
{
    public int Dimension => size;

    public double Value(ReadOnlySpan<double> x)
    {
        double sum = ((x[0] - 1) * (x[0] - 1)) + ((x[size - 1] - 1) * (x[size - 1] - 1));
        for (int j = 1; j < size; j++)
            sum += (x[j] - x[j - 1]) * (x[j] - x[j - 1]);

        return sum;
    }
}

/// <summary>Double wells with their minima at ±1, tied in a chain. The Hessian is indefinite near 0.</summary>
[FiniteSum]
internal readonly partial struct Wells(int size)
{
    public int Rows => size;

    public int Dimension => size;

    public double Term(ReadOnlySpan<double> x, int row)
    {
        double well = (x[row] * x[row]) - 1, step = x[row] - x[(row + 1) % size];
        return (well * well) + (100 * step * step);
    }
}
