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
        var misses = Vec.Build.Dense(Rows, row => Math.Sqrt(weights[row]) * (Mean(loss, x.Row(row) * point) - y[row]));
        var robust = Statistics.Textbook.Sandwich(inverse, Mat.Build.DiagonalOfDiagonalVector(misses) * x);
        foreach (var (j, found) in problem.Summarize(problem.Fit().Point).Coefficients.Index())
        {
            double error = Math.Sqrt(noise * inverse[j, j]), t = -Math.Abs(found.Value / error);
            Near.Equal(Math.Sqrt(robust[j, j]), found.RobustStandardError!.Value, 1e-6);
            Near.Equal(2 * (loss == "squared" ? StudentT.CDF(0, 1, freedom, t) : Normal.CDF(0, 1, t)), found.PValue!.Value, 1e-4);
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

    [Theory]
    [InlineData("poisson", 0)]
    [InlineData("logistic", 0)]
    [InlineData("logistic", 1)]
    [InlineData("softmax", 2)]
    public void A_level_with_only_one_outcome_is_named_and_the_others_keep_the_errors_that_they_have_without_it(string loss, int outcome)
    {
        var random = new Random(4);
        string rest = string.Concat(Enumerable.Range(0, 120).Select(row => $"{random.Next(9)},{"abd"[row % 3]},{random.Next(loss == "logistic" ? 2 : 3)}\n"));
        ModelSummary Summarize(string rows)
        {
            var data = DataFile.Load<double>(new MemoryStream(Encoding.UTF8.GetBytes("x,g,y\n" + rows)));
            var problem = loss switch
            {
                "poisson" => LinearProblem.Poisson(data, l2: 0),
                "logistic" => LinearProblem.Logistic(data, l2: 0),
                _ => LinearProblem.Softmax(data, l2: 0),
            };
            return problem.Summarize(problem.Fit().Point);
        }

        var (without, with) = (Summarize(rest), Summarize(rest + $"1,c,{outcome}\n5,c,{outcome}\n2,c,{outcome}\n"));
        Assert.Contains("weight of 'g=c' is not finite", with.Notes[0]);
        Assert.All(with.Coefficients.Where(each => each.Name == "g=c"), each => Assert.Null(each.StandardError));
        Assert.All(without.Coefficients.Zip(with.Coefficients.Where(each => each.Name != "g=c")), pair =>
        {
            Near.Equal(pair.First.StandardError!.Value, pair.Second.StandardError!.Value, 1e-6);
            Assert.Equal(pair.First.Value, pair.Second.Value, 0.05 * pair.First.StandardError.Value);
        });
    }

    [Fact]
    public void A_profile_of_a_difference_between_levels_reaches_its_threshold()
    {
        // With counts a and b in two levels and the difference 2d between their logarithms, the best fit shares a + b as e^d to e^−d.
        var problem = LinearProblem.Poisson(DataFile.Load<double>(new MemoryStream("g,y\na,9\nb,2\n"u8.ToArray())), l2: 0);
        var summary = problem.Summarize(problem.Fit(new() { Tolerance = 0 }).Point);
        static double Loss(double d) => (11 * Math.Log(2 * Math.Cosh(d))) - (7 * d);
        var (lower, upper) = summary.ProfileInterval(summary.IndexOf("g=a"));
        Assert.All([lower, upper], limit => Near.Equal(ChiSquared.InvCDF(1, 0.95), 2 * (Loss(limit) - Loss(Math.Log(4.5) / 2)), 1e-5));
        Assert.True(lower < upper);
        Near.Equal(Poisson.PMFLn(9, 9) + Poisson.PMFLn(2, 2), summary.LogLikelihood, 1e-9);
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
        Assert.Equal(0.975, StudentT.CDF(0, 1, degrees, Student.HalfWidth(0.95, degrees)), 1e-9);

    [Theory]
    [InlineData(1e10)]
    [InlineData(1e18)]
    public void Student_quantiles_tend_to_the_normal_one(double degrees) => Assert.Equal(Normal.InvCDF(0, 1, 0.975), Student.HalfWidth(0.95, degrees), 1e-9);

    private static double Mean(string loss, double z) =>
        loss switch { "squared" => z, "logistic" => 1 / (1 + Math.Exp(-z)), _ => Math.Exp(z) };
}
