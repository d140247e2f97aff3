namespace Composable.Tests.Support;

/// <summary>Drives components by hand, without a generated loop.</summary>
internal static class Rig
{
    public static SolverState<double> State(int dimension, long seed = 1) => new(dimension, new double[dimension], new SolverOptions { Seed = seed });

    /// <summary>Math.NET's own sources of random numbers load OpenSSL even when seeded, and the emulated ARM64 has none.</summary>
    public static Mat Gaussian(int rows, int columns, int seed) =>
        Mat.Build.Random(rows, columns, new MathNet.Numerics.Distributions.Normal(new Random(seed)));

    public static Mat PositiveDefinite(int size, int seed)
    {
        var factor = Gaussian(size, size, seed);
        return factor.TransposeAndMultiply(factor) + Mat.Build.DenseIdentity(size);
    }

    public static void SetSketch(ref SolverState<double> state, Mat directions, Mat products)
    {
        state.Sketch.Columns = directions.ColumnCount;
        directions.ToColumnMajorArray().CopyTo(state.Sketch.Directions);
        products.ToColumnMajorArray().CopyTo(state.Sketch.Products);
    }

    public static Mat Columns(ReadOnlySpan<double> values, int rows) => Mat.Build.DenseOfColumnMajor(rows, values.Length / rows, values.ToArray());

    /// <summary>The matrix of a linear map that works in place.</summary>
    public static Mat MatrixOf(int size, Action<double[]> apply) => Mat.Build.DenseOfColumnArrays(Mat.Build.DenseIdentity(size).ToColumnArrays().Select(column =>
    {
        apply(column);
        return column;
    }));

    /// <summary>Equation 6 of Gower, Goldfarb and Richtárik, with an explicit inverse.</summary>
    public static Mat BlockBfgs(Mat metric, Mat directions, Mat products)
    {
        var delta = directions.TransposeThisAndMultiply(products).Inverse();
        var projection = Mat.Build.DenseIdentity(metric.RowCount) - (directions * delta * products.Transpose());
        return (directions * delta * directions.Transpose()) + (projection * metric * projection.Transpose());
    }
}
