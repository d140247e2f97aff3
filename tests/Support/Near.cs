namespace Composable.Tests.Support;

internal static class Near
{
    /// <summary>Asserts that the difference is small beside the expected matrix, in the Frobenius norm.</summary>
    public static void Equal(Mat expected, Mat actual, double relative = 1e-9)
    {
        double error = (expected - actual).FrobeniusNorm();
        Assert.True(error <= relative * expected.FrobeniusNorm(), $"Off by {error}.\nExpected {expected}\nActual {actual}");
    }

    public static void Equal(Vec expected, ReadOnlySpan<double> actual, double relative = 1e-9) => Equal(expected.ToColumnMatrix(), actual.ToVec().ToColumnMatrix(), relative);

    public static void Equal(double expected, double actual, double relative) => Assert.Equal(expected, actual, relative * Math.Abs(expected));

    public static Vec ToVec(this ReadOnlySpan<double> values) => Vec.Build.DenseOfArray(values.ToArray());
}
