namespace Composable.Tests.Statistics;

/// <summary>The textbook formulas, on dense matrices.</summary>
internal static class Textbook
{
    /// <summary>The first block of the inverse of [A Cᵀ; C 0].</summary>
    public static Mat Restricted(Mat information, params double[][] constraints)
    {
        int size = information.RowCount;
        var whole = Mat.Build.Dense(size + constraints.Length, size + constraints.Length, (i, j) =>
            i < size && j < size ? information[i, j] : i < size ? constraints[j - size][i] : j < size ? constraints[i - size][j] : 0);
        return whole.Inverse().SubMatrix(0, size, 0, size);
    }

    public static Mat Sandwich(Mat inverse, Mat gradients) => inverse * gradients.TransposeThisAndMultiply(gradients) * inverse;

    public static Vec Errors(Mat covariance) => covariance.Diagonal().PointwiseAbs().PointwiseSqrt();

    public static double[] Axis(int size, int index) => [.. Enumerable.Range(0, size).Select(j => j == index ? 1.0 : 0)];

    public static Mat JacobianOf(IResiduals<double> model, double[] point) => Mat.Build.DenseOfArray(model.Jacobian(point));

    /// <summary>The gradient of each row's term, by central differences of the model's own method.</summary>
    public static Mat TermGradients(ISourceTerms model, double[] point) => Mat.Build.DenseOfColumnArrays(point.Select((value, j) =>
    {
        double step = 1e-6 * Math.Max(Math.Abs(value), 0.1);
        double[] ahead = [.. point], behind = [.. point];
        (ahead[j], behind[j]) = (value + step, value - step);
        return Enumerable.Range(0, model.SourceRows).Select(row => (model.SourceTerm(ahead, row) - model.SourceTerm(behind, row)) / (2 * step)).ToArray();
    }));

    public static void AssertNear((double Lower, double Upper) expected, (double Lower, double Upper) found, double relative)
    {
        double error = relative * (expected.Upper - expected.Lower);
        Assert.Equal(expected.Lower, found.Lower, error);
        Assert.Equal(expected.Upper, found.Upper, error);
    }
}
