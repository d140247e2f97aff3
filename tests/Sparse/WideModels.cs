namespace Composable.Tests.Sparse;

/// <summary>Counts with correlated covariates of very different sizes, and an effect for each shop and each day.</summary>
[FiniteSum]
internal readonly partial struct Visits(double[] covariates, int[] shop, int[] day, double[] counts, int shops)
{
    public const int Width = 8, Days = 30;

    public int Rows => counts.Length;

    public int Dimension => Width + Days + shops;

    /// <summary>A few shops have most of the rows.</summary>
    public static Visits Draw(int rows, int shops, bool isSorted = false)
    {
        var random = new Random(1);
        int[] shop = [.. Enumerable.Range(0, rows).Select(_ => (int)(shops * Math.Pow(random.NextDouble(), 3)))];
        if (isSorted)
            Array.Sort(shop);

        double[] covariates = new double[rows * Width], counts = new double[rows];
        for (int row = 0; row < rows; row++)
        {
            double common = random.NextDouble() - 0.5;
            for (int j = 0; j < Width; j++)
                covariates[(row * Width) + j] = (common + (0.2 * (random.NextDouble() - 0.5))) * Math.Pow(10, (j % 3) - 2);

            counts[row] = Math.Floor(-Math.Log(1 - random.NextDouble()) * Math.Exp(common + (0.5 * Math.Sin(shop[row]))));
        }

        return new(covariates, shop, [.. Enumerable.Range(0, rows).Select(_ => random.Next(Days))], counts, shops);
    }

    public double Term(ReadOnlySpan<double> x, int row)
    {
        double level = x[Width + day[row]] + x[Width + Days + shop[row]];
        for (int j = 0; j < Width; j++)
            level += x[j] * covariates[(row * Width) + j];

        return Math.Exp(level) - (counts[row] * level);
    }

    public double Penalty(ReadOnlySpan<double> x) => 2 * System.Numerics.Tensors.TensorPrimitives.SumOfSquares(x[Width..]) / Rows;
}

/// <summary>Counts by shop and by chain, and a quadratic in an age that is not centred. No penalty holds a shop that has few rows.</summary>
[FiniteSum]
internal readonly partial struct Sales(int rows, int shops)
{
    private const int Chains = 20;

    public int Rows => rows;

    public int Dimension => 3 + shops + Chains;

    public double Term(ReadOnlySpan<double> x, int row)
    {
        int shop = (int)Math.Pow(shops, (double)row / rows);
        double age = 20 + (row * 7 % 41), level = (x[0] * age) + (x[1] * age * age) + x[2] + x[3 + shop] + x[3 + shops + (shop % Chains)];
        return Math.Exp(level) - ((1 + (row % 3)) * Math.Exp(2 * Math.Sin(shop)) * level);
    }
}

/// <summary>Counts whose mean is the sum of two rates. It is NaN wherever one of those sums is negative.</summary>
[FiniteSum]
internal readonly partial struct Rates(int rows, int size)
{
    public int Rows => rows;

    public int Dimension => size;

    public double Term(ReadOnlySpan<double> x, int row)
    {
        int first = (int)Math.Pow(size, (double)row / rows), second = row * 37 % size;
        double mean = x[first] + x[second];
        return mean - ((Math.Exp(3 * Math.Sin(first)) + Math.Exp(3 * Math.Sin(second))) * Math.Log(mean));
    }
}

/// <summary>A factorisation of rank 3 as least squares. Its residuals are linear in each variable, so Gauss-Newton's diagonal is exact.</summary>
[LeastSquares]
internal readonly partial struct Tastes(int people, int films)
{
    private const int Rank = 3;

    public int Rows => 5 * people;

    public int Dimension => (people + films) * Rank;

    public double Residual(ReadOnlySpan<double> x, int row)
    {
        double sum = -Math.Sin(row);
        for (int k = 0; k < Rank; k++)
            sum += x[(row % people * Rank) + k] * x[((people + (row * row % films)) * Rank) + k];

        return sum;
    }
}

/// <summary>Sums of pairs under a loss with a branch, which curves upwards near 0 and downwards beyond.</summary>
[FiniteSum]
internal readonly partial struct Outliers(int size)
{
    public int Rows => 7 * size;

    public int Dimension => 2 * size;

    public double Term(ReadOnlySpan<double> x, int row)
    {
        double error = x[row % size] + (3 * x[size + (row / 7)]) - Math.Cos(row);
        if (row % 3 == 0)
            return error * error;

        return Math.Log(1 + (error * error));
    }
}

/// <summary>A square that is written as the product of two loops, so that all its curvature lies between two paths.</summary>
[FiniteSum]
internal readonly partial struct TwiceComputed(int size, int window)
{
    public int Rows => 10 * size;

    public int Dimension => size;

    public double Term(ReadOnlySpan<double> x, int row)
    {
        double forwards = -Math.Sin(row), backwards = -Math.Sin(row);
        for (int k = 0; k < window; k++)
            forwards += x[(row + (k * row / size) + k) % size] / (1 + k);

        for (int k = window - 1; k >= 0; k--)
            backwards += x[(row + (k * row / size) + k) % size] / (1 + k);

        return forwards * backwards;
    }
}

/// <summary>A choice among three items, the first of which was taken. Each has an effect, and attributes that lie far from 0.</summary>
[FiniteSum]
internal readonly partial struct Shelves(int rows, int items)
{
    private const int Width = 3, Offers = 3;

    public int Rows => rows;

    public int Dimension => Width + items;

    public static double Penalty(ReadOnlySpan<double> x) => 1e-4 * System.Numerics.Tensors.TensorPrimitives.SumOfSquares(x[Width..]);

    public double Term(ReadOnlySpan<double> x, int row)
    {
        double taken = Utility(x, row * Offers), odds = 1;
        for (int offer = 1; offer < Offers; offer++)
            odds += Math.Exp(Utility(x, (row * Offers) + offer) - taken);

        return Math.Log(odds);
    }

    private double Utility(ReadOnlySpan<double> x, int offer)
    {
        double sum = x[Width + (int)(items * Math.Abs(Math.Sin(1.3 * offer * offer)) % items)];
        for (int j = 0; j < Width; j++)
            sum += x[j] * (Math.Pow(30, j) + Math.Sin((j + 0.7) * offer * offer) + (offer % Offers == 0 ? 0.2 : 0));

        return sum;
    }
}
