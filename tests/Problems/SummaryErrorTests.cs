using System.Text;
using MathNet.Numerics.Distributions;

namespace Composable.Tests.Problems;

/// <summary>Standard errors against dense inverses of the information matrix.</summary>
public class SummaryErrorTests
{
    public static IEnumerable<object[]> Fits => Cases.Product(["squared", "logistic", "poisson"], [0.0, 0.05], [false, true]);

    [Theory]
    [MemberData(nameof(Fits))]
    public void Errors_and_intervals_match_a_dense_reference(string loss, double l2, bool sparse)
    {
        const int Rows = 150;
        var table = Table.Random(Rows, 4, seed: 6, fill: 0.6).WithColumn(1, value => 300 * value);
        var y = Vec.Build.Dense(Rows, row => loss == "logistic" ? (table.Y[row] + 1) / 2 : (row % 4) + table.Y[row] + 1);
        var weights = Vec.Build.Dense(Rows, row => row % 3);
        var data = (table with { Y = y }).ToDataset(sparse).WithWeights([.. weights]);
        var problem = loss switch
        {
            "squared" => LinearProblem.Squared(data, l2),
            "logistic" => LinearProblem.Logistic(data, l2),
            _ => LinearProblem.Poisson(data, l2),
        };

        // Iteratively reweighted least squares, with the intercept first.
        var x = table.X.InsertColumn(0, Vec.Build.Dense(Rows, 1));
        var prior = Mat.Build.DenseDiagonal(5, 5, j => j == 0 ? 0 : l2 * weights.Sum() / (loss == "squared" ? 2 : 1));
        var (point, inverse) = (Vec.Build.Dense(5), prior);
        for (int step = 0; step < 50; step++)
        {
            var mean = Vec.Build.Dense(Rows, row => Mean(loss, x.Row(row) * point));
            var variance = Vec.Build.Dense(Rows,
                row => loss switch { "squared" => 1, "logistic" => mean[row] * (1 - mean[row]), _ => mean[row] });
            inverse = (x.TransposeThisAndMultiply(Mat.Build.DiagonalOfDiagonalVector(variance.PointwiseMultiply(weights)) * x) + prior)
                .Inverse();
            point -= inverse * (x.TransposeThisAndMultiply((mean - y).PointwiseMultiply(weights)) + (prior * point));
        }

        double freedom = weights.Sum() - 5, noise = loss == "squared" ? ((x * point) - y).PointwisePower(2) * weights / freedom : 1;
        double quantile = loss == "squared" ? StudentT.InvCDF(0, 1, freedom, 0.975) : Normal.InvCDF(0, 1, 0.975);
        foreach (var (j, found) in problem.Summarize(problem.Fit().Point).Coefficients.Index())
        {
            double error = Math.Sqrt(noise * inverse[j, j]);
            Near.Equal(error, found.StandardError!.Value, 1e-7);
            Assert.Equal(point[j], found.Value, 0.02 * error);
            Near.Equal(2 * quantile * error, (found.Upper - found.Lower)!.Value, 1e-6);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    public void Softmax_matches_the_pseudo_inverse_of_its_hessian(double l2)
    {
        var random = new Random(2);
        var table = Table.Random(120, 2, seed: 7) with { Y = Vec.Build.Dense(120, _ => random.Next(3)) };
        var problem = LinearProblem.Softmax(table.ToDataset(), l2);
        double[] point = problem.Fit(new() { Tolerance = 1e-13 }).Point;
        var hessian = Mat.Build.DenseDiagonal(9, 9, j => j % 3 == 2 ? 0 : 120 * l2);
        foreach (var x in table.X.InsertColumn(2, Vec.Build.Dense(120, 1)).EnumerateRows())
        {
            var p = (Mat.Build.DenseOfRowMajor(3, 3, point) * x).PointwiseExp().Normalize(1);
            hessian += (Mat.Build.DenseOfDiagonalVector(p) - p.OuterProduct(p)).KroneckerProduct(x.OuterProduct(x));
        }

        // The covariance of weights that sum to 0 over the classes.
        var shift = Mat.Build.Dense(3, 3, 1.0 / 3).KroneckerProduct(Mat.Build.DenseIdentity(3));
        var centring = Mat.Build.DenseIdentity(9) - shift;
        var errors = (centring * (hessian + shift).Inverse() * centring).Diagonal().PointwiseSqrt();
        var found = problem.Summarize(point).Coefficients;
        int[] order = [2, 5, 8, 0, 1, 3, 4, 6, 7];
        Near.Equal(Vec.Build.Dense(9, j => errors[order[j]]), [.. found.Select(each => each.StandardError!.Value)], 1e-5);
        Assert.Equal(order.Select(j => $"{j / 3}"), found.Select(each => each.Class));
    }

    [Fact]
    public void Levels_are_differences_from_their_mean_as_in_an_analysis_of_variance()
    {
        // The groups' means are 2, 6 and 13, and the noise has variance 2 on 3 degrees of freedom.
        var data = DataFile.Load<double>(new MemoryStream(Encoding.UTF8.GetBytes("g,y\na,1\na,3\nb,5\nb,7\nc,12\nc,14\n")));
        var problem = LinearProblem.Squared(data, l2: 0);
        var summary = problem.Summarize(problem.Fit().Point);
        Assert.Equal(["(intercept)", "g=a", "g=b", "g=c"], summary.Coefficients.Select(each => each.Name));
        Near.Equal(Vec.Build.DenseOfArray([7, -5, -1, 6]), [.. summary.Coefficients.Select(each => each.Value)], 1e-5);
        Near.Equal(Vec.Build.DenseOfArray([1, 2, 2, 2]) / 3,
            [.. summary.Coefficients.Select(each => Math.Pow(each.StandardError!.Value, 2))]);
        Near.Equal(1, summary.Training!.Rmse!.Value, 1e-6);
    }

    [Fact]
    public void Weights_that_the_data_does_not_determine_get_no_error()
    {
        var table = Table.Random(50, 2, seed: 8);
        var problem = LinearProblem.Squared((table with { X = table.X.InsertColumn(2, 2 * table.X.Column(1)) }).ToDataset(), l2: 0);
        var summary = problem.Summarize(problem.Fit().Point);
        Assert.Equal([true, true, false, false], summary.Coefficients.Select(each => each.StandardError is not null));
        Assert.Contains("not determined", summary.ToString());
    }

    [Fact]
    public void A_point_that_is_no_minimum_gets_no_errors()
    {
        var separable = LinearProblem.Logistic(new Dataset<double>(DataMatrix.Dense<double>([-2, -1, 1, 2], 4, 1), [0, 0, 1, 1]), l2: 0);
        foreach (double[] point in (double[][])[separable.Fit().Point, [0, 0]])
        {
            var summary = separable.Summarize(point);
            Assert.All(summary.Coefficients, each => Assert.Null(each.StandardError));
            Assert.Contains("no free minimum", summary.Notes.Single());
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(34)]
    [InlineData(100)]
    [InlineData(5000)]
    public void Student_quantiles_cover_95_percent(int degrees) =>
        Assert.Equal(0.975, StudentT.CDF(0, 1, degrees, Quantiles.Student(degrees)), 1e-9);

    [Theory]
    [InlineData(1e10)]
    [InlineData(1e18)]
    public void Student_quantiles_tend_to_the_normal_one(double degrees) => Assert.Equal(Quantiles.Normal, Quantiles.Student(degrees), 1e-9);

    private static double Mean(string loss, double z) =>
        loss switch { "squared" => z, "logistic" => 1 / (1 + Math.Exp(-z)), _ => Math.Exp(z) };
}
