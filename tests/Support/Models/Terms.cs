namespace Composable.Tests.Support;

/// <summary>The rows of a model that is not linear, with their gradients written by hand.</summary>
internal abstract class Terms(int rows, int dimension)
{
    public int Rows => rows;

    public int Dimension => dimension;

    /// <summary>The factor of the penalty ‖x‖²/2.</summary>
    public double L2 { get; init; }

    /// <summary>The rows differentiated so far, where a Hessian product counts as two and a half gradients.</summary>
    public double Work { get; set; }

    /// <summary>Returns a row's term, and adds its gradient times the weight.</summary>
    public abstract double Add(ReadOnlySpan<double> x, int row, double weight, Span<double> gradient);

    public double Value(ReadOnlySpan<double> x)
    {
        double[] unused = new double[Dimension];
        double sum = 0;
        for (int row = 0; row < Rows; row++)
            sum += Add(x, row, 0, unused);

        return (sum / Rows) + (0.5 * L2 * x.ToArray().Sum(entry => entry * entry));
    }

    protected static double Normal(Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
}
