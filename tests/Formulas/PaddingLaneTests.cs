using System.Numerics;

namespace Composable.Tests.Formulas;

public class PaddingLaneTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(259)]
    public void A_loss_sees_only_real_rows_when_they_do_not_fill_the_last_vector(int rows)
    {
        double[] x = [.. Enumerable.Range(0, rows).Select(static row => 1 + (row / 100.0))];
        double[] y = [.. Enumerable.Range(0, rows).Select(static row => 1.0 + (row % 3))];
        var data = new Dataset<double>(DataMatrix.Dense<double>(x, rows, 1), y);
        var problem = LinearProblem.Regression(data, default(FromOneUp), l2: 0, intercept: false);

        double[] gradient = [0], product = [0];
        double value = problem.Evaluate([2.0], gradient);
        problem.MultiplyHessian([2.0], default, [1.0], product);

        Assert.Equal(x.Zip(y, static (x, y) => Math.Pow((2 * x) - y, 2)).Average(), value, 1e-12);
        Assert.Equal(x.Zip(y, static (x, y) => 2 * x * ((2 * x) - y)).Average(), gradient[0], 1e-12);
        Assert.Equal(x.Average(static x => 2 * x * x), product[0], 1e-12);
    }

    /// <summary>The squared error, which refuses labels and outputs below 1.</summary>
    private readonly struct FromOneUp : ILoss
    {
        public Vector<T> Evaluate<T>(Vector<T> z, Vector<T> y, out Vector<T> slope)
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            slope = Curvature(z, y) * (z - y);
            return (z - y) * (z - y);
        }

        public Vector<T> Curvature<T>(Vector<T> z, Vector<T> y)
            where T : unmanaged, IFloatingPointIeee754<T>
        {
            Assert.True(Vector.GreaterThanOrEqualAll(Vector.Min(z, y), Vector<T>.One), $"No row has some of {z} and {y}.");
            return Vector<T>.One + Vector<T>.One;
        }

        public T Slope<T>(T z, T y)
            where T : unmanaged, IFloatingPointIeee754<T> => (z - y) + (z - y);
    }
}
