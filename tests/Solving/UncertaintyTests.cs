namespace Composable.Tests.Solving;

/// <summary>Covariances and standard errors against their dense formulas.</summary>
public partial class UncertaintyTests
{
    [Theory]
    [InlineData(12)]
    [InlineData(5000)]
    public void Least_squares_has_the_noise_times_the_inverse_gram_matrix(int rows)
    {
        var (matrix, y) = (Rig.Gaussian(rows, 4, 1), Rig.Gaussian(rows, 1, 2).Column(0));
        var model = new LinearResiduals(matrix, y);
        double[] point = model.Fit(new double[4]).Point;
        var expected = Covariance(matrix, y);
        AssertClose(expected, model.Covariance(point));
        Assert.All(expected.Diagonal().Zip(model.StandardErrors(point)), pair => Assert.Equal(Math.Sqrt(pair.First), pair.Second, 1e-12));
    }

    [Theory]
    [InlineData(30)]
    [InlineData(50_000)]
    public void Undetermined_variables_get_infinity_and_the_others_their_true_errors(int rows)
    {
        var (matrix, y) = (Rig.Gaussian(rows, 3, 1), Rig.Gaussian(rows, 1, 2).Column(0));
        var sum = (0.1 * matrix.Column(1)) + (1e3 * matrix.Column(2));
        var model = new LinearResiduals(matrix.InsertColumn(3, sum).InsertColumn(4, Vec.Build.Dense(rows)), y);
        double[] point = [.. matrix.QR().Solve(y), 0, 0];
        double[] errors = model.StandardErrors(point);
        Assert.Equal(Math.Sqrt(Covariance(matrix, y)[0, 0]), errors[0], 1e-10);
        Assert.All(errors[1..], error => Assert.Equal(double.PositiveInfinity, error));
        Assert.Equal(double.NaN, model.Covariance(point)[0, 1]);
    }

    [Fact]
    public void Without_a_row_to_spare_no_error_is_small() =>
        Assert.All(new RiseCurve([1, 2], [1, 1.5]).StandardErrors([2, Math.Log(2)]), error => Assert.Equal(double.PositiveInfinity, error));

    [Fact]
    public void A_likelihood_has_the_inverse_of_its_information()
    {
        var matrix = 0.3 * Rig.Gaussian(200, 3, 1);
        double[] counts = [.. Enumerable.Range(0, 200).Select(row => (double)(row % 3))];
        var model = new CountLikelihood(matrix.ToRowMajorArray(), counts);
        double[] point = model.Fit(new double[3]).Point;
        var rates = Mat.Build.DiagonalOfDiagonalVector((matrix * Vec.Build.Dense(point)).PointwiseExp());
        var expected = (matrix.Transpose() * rates * matrix).Inverse();
        AssertClose(expected, model.Covariance(point));

        double[] errors = new CountLikelihood(matrix.InsertColumn(3, 7 * matrix.Column(2)).ToRowMajorArray(), counts).StandardErrors([.. point, 0]);
        Assert.Equal(Math.Sqrt(expected[1, 1]), errors[1], 1e-10);
        Assert.Equal([double.PositiveInfinity, double.PositiveInfinity], errors[2..]);
    }

    [Fact]
    public void A_bad_point_is_refused()
    {
        var model = RiseCurve.Sample(10, noise: 1);
        Assert.Contains("Dimension is 2", Assert.Throws<ArgumentException>(() => model.StandardErrors([1.0])).Message);
        Assert.Contains("not finite", Assert.Throws<ArgumentException>(() => model.StandardErrors([1, -1e3])).Message);
        var refusal = Assert.Throws<ArgumentException>(() => ModelUncertainty.CovarianceOfSum(model, [-1.0, 1.0]));
        Assert.Contains("not a minimum", refusal.Message);
    }

    [Fact]
    public void A_product_stays_undetermined_after_a_fit_in_float()
    {
        double[] times = [0, 1, 2, 3], levels = [1, 3, 5.1, 7];
        var model = new ProductLine(times, levels, Dimension: 3);
        double[] errors = model.StandardErrors(model.Fit([1f, 3, 0]).Point);
        Assert.Equal([double.PositiveInfinity, double.PositiveInfinity], errors[..2]);

        // With unit noise, the intercept of a line has the variance Σt²/(n·Σt² − (Σt)²).
        Assert.Equal(Math.Sqrt(14.0 / 20), errors[2], 1e-5);
    }

    [Fact]
    public void A_gap_in_the_data_is_refused_with_its_row()
    {
        double[] times = [1, 2, 3, 4], levels = [1, 2, double.NaN, 3];
        Assert.Contains("row 2", Assert.Throws<ArgumentException>(() => new ProductLine(times, levels, 3).StandardErrors([1.0, 1, 1])).Message);
        Assert.Contains("row 2", Assert.Throws<ArgumentException>(() => new RiseCurve(times, levels).StandardErrors([1.0, 1])).Message);
    }

    [Fact]
    public void Too_many_variables_or_none_are_refused_with_their_number()
    {
        var refusal = Assert.Throws<InsufficientMemoryException>(() => new ProductLine([1], [1], 50_000).StandardErrors(new double[50_000]));
        Assert.Contains("50000 variables", refusal.Message);
        Assert.Contains("Dimension is 0", Assert.Throws<ArgumentException>(() => new ProductLine([1], [1], 0).Fit(Array.Empty<double>())).Message);
    }

    private static Mat Covariance(Mat matrix, Vec y)
    {
        double squares = Math.Pow(((matrix * matrix.QR().Solve(y)) - y).L2Norm(), 2);
        return squares / (matrix.RowCount - matrix.ColumnCount) * matrix.TransposeThisAndMultiply(matrix).Inverse();
    }

    private static void AssertClose(Mat expected, double[,] actual) =>
        Assert.InRange((Mat.Build.DenseOfArray(actual) - expected).FrobeniusNorm(), 0, 1e-10 * expected.FrobeniusNorm());

    [FiniteSum]
    private readonly partial record struct ProductLine(double[] Times, double[] Levels, int Dimension)
    {
        public int Rows => Times.Length;

        public double Term(ReadOnlySpan<double> x, int row) => 0.5 * Math.Pow((x[0] * x[1] * Times[row]) + x[2] - Levels[row], 2);
    }
}
