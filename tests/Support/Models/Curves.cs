namespace Composable.Tests.Support;

/// <summary>a·(1 − e^(−b·t)).</summary>
[LeastSquares]
internal readonly partial struct RiseCurve(double[] t, double[] y)
{
    public int Rows => t.Length;

    public int Dimension => 2;

    public double Residual(ReadOnlySpan<double> x, int row) => (x[0] * (1 - Math.Exp(-x[1] * t[row]))) - y[row];

    public static RiseCurve Sample(int rows, double noise, int seed = 1)
    {
        var random = new Random(seed);
        double[] t = [.. Enumerable.Range(0, rows).Select(row => 10.0 * row / rows)];
        return new(t, [.. t.Select(time => (200 * (1 - Math.Exp(-0.5 * time))) + (noise * (random.NextDouble() - 0.5)))]);
    }
}

/// <summary>A·x − y for a dense matrix, whose truth is a direct solve.</summary>
[LeastSquares]
internal readonly partial struct LinearResiduals(double[] matrix, double[] y)
{
    public LinearResiduals(Mat matrix, Vec y)
        : this(matrix.ToRowMajorArray(), y.ToArray())
    {
    }

    public int Rows => y.Length;

    public int Dimension => matrix.Length / y.Length;

    public double Residual(ReadOnlySpan<double> x, int row)
    {
        double sum = -y[row];
        for (int j = 0; j < x.Length; j++)
            sum += matrix[(row * x.Length) + j] * x[j];

        return sum;
    }
}

/// <summary>A level for each group, with a penalty on the differences of neighbours.</summary>
[LeastSquares]
internal readonly partial struct SmoothLevels(int groups, int[] group, double[] gain, double[] y, double stiffness)
{
    public int Rows => y.Length;

    public int Dimension => groups;

    public double Residual(ReadOnlySpan<double> x, int row) => (gain[row] * x[group[row]]) - y[row];

    public double Penalty(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int j = 1; j < x.Length; j++)
            sum += (x[j] - x[j - 1]) * (x[j] - x[j - 1]);

        return stiffness * sum;
    }
}

/// <summary>A power law and a hinge. The first has 0·∞ in its slope at t = 0, and the second a tie where t is the knot.</summary>
[LeastSquares]
internal readonly partial struct KinkedCurve(double[] t, double[] y)
{
    public int Rows => t.Length;

    public int Dimension => 3;

    public double Residual(ReadOnlySpan<double> x, int row)
    {
        double beyond = Math.Max(t[row] - x[2], 0);
        return Math.Pow(x[0] * t[row], x[1]) + (beyond * beyond) - y[row];
    }
}

/// <summary>The negative log-likelihood of counts with the rate e^(A·x).</summary>
[FiniteSum]
internal readonly partial struct CountLikelihood(double[] matrix, double[] counts)
{
    public int Rows => counts.Length;

    public int Dimension => matrix.Length / counts.Length;

    public double Term(ReadOnlySpan<double> x, int row)
    {
        double output = 0;
        for (int j = 0; j < x.Length; j++)
            output += matrix[(row * x.Length) + j] * x[j];

        return Math.Exp(output) - (counts[row] * output);
    }
}
