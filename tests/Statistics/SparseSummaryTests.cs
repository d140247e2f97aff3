using Composable.Tests.Sparse;
using static Composable.Tests.Statistics.Textbook;

namespace Composable.Tests.Statistics;

/// <summary>Summaries of models that are large enough for a sparse factor, against dense formulas.</summary>
public partial class SparseSummaryTests
{
    private const int Side = 18, Size = Side * Side;

    private static readonly int[] Links = Levelling.Grid(Side);

    [Fact]
    public void A_fixed_height_sets_the_level_of_a_grid()
    {
        var model = new Levelling(Links, Size, anchors: 0);
        SolverOptions options = new() { Bounds = new([.. Axis(Size, 7).Select(one => one > 0 ? 2 : -1e9)], [.. Axis(Size, 7).Select(one => one > 0 ? 2 : 1e9)]) };
        var fit = model.Fit(new double[Size], options);
        AssertLeastSquares(model, fit, model.Summarize(fit, options), Mat.Build.Dense(Size, Size), Axis(Size, 7));

        var free = model.Summarize(model.Fit(new double[Size]));
        Assert.All(free.StandardErrors, error => Assert.Equal(double.PositiveInfinity, error));
        Assert.Equal(double.PositiveInfinity, free.Propagate(p => p[0] + p[7]).StandardError);
        Near.Equal(model.Summarize(fit, options).StandardErrors[0], free.Propagate(p => p[0] - p[7]).StandardError, 1e-7);
        AssertNear(model.Summarize(fit, options).Interval(0), model.Summarize(fit, options).ProfileInterval(0), 1e-5);
    }

    [Fact]
    public void So_does_a_row_with_every_height()
    {
        var model = new CentredLevelling(Links, Size);
        var fit = model.Fit(new double[Size]);
        AssertLeastSquares(model, fit, model.Summarize(fit), Mat.Build.Dense(Size, Size));
    }

    [Fact]
    public void So_does_an_equality_on_every_height()
    {
        var model = new CentredGrid(Links, Size);
        var fit = model.Fit(new double[Size]);
        double[] second = Axis(Size, 3);
        (second[3], second[40]) = (1 + (0.2 * fit.Point[3]), -1);
        var curvature = Mat.Build.Dense(Size, Size, (i, j) => (i, j) == (3, 3) ? -0.2 * fit.Multipliers[1] * model.Rows / 2 : 0);
        AssertLeastSquares(model, fit, model.Summarize(fit), curvature, [.. Enumerable.Repeat(1.0, Size)], second);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(5000)]
    public void A_chain_of_equalities_leaves_the_errors_of_the_curve_that_it_spells(int steps)
    {
        var model = new Trajectory(steps);
        var summary = model.Summarize(model.Fit([.. Enumerable.Range(0, steps).Select(k => 3 * Math.Exp(-2.0 * k / steps)), 2]));
        int[] rows = [.. Enumerable.Range(0, model.Rows)];
        var curve = new Fading([.. rows.Select(row => 5.0 * row)], [.. rows.Select(model.Level)]);
        var fit = curve.Fit([3, 2.0 / steps]);

        // The constraints bring the curve's whole Hessian. Its rate is −log(1 − rate/steps) of the chain's.
        var inverse = (model.Rows / 2.0 * Mat.Build.DenseOfArray(curve.Hessian(fit.Point))).Inverse();
        var (errors, robust) = (Errors(model.Rows * fit.Value / (model.Rows - 2) * inverse), Errors(Sandwich(inverse, TermGradients(curve, fit.Point) / 2)));
        double factor = steps * Math.Exp(-fit.Point[1]);
        Assert.Equal(model.Rows - 2, summary.DegreesOfFreedom);
        Near.Equal(errors[0], summary.StandardErrors[0], 1e-4);
        Near.Equal(factor * errors[1], summary.StandardErrors[steps], 1e-4);
        Near.Equal(factor * robust[1], summary.RobustStandardErrors[steps], 1e-3);
    }

    [Fact]
    public void A_loss_gets_the_sandwich_of_its_rows()
    {
        var model = new RobustGrid(Links, Size);
        var fit = model.Fit(new double[Size]);
        var expected = Sandwich((model.Rows * Mat.Build.DenseOfArray(model.Hessian(fit.Point))).Inverse(), TermGradients(model, fit.Point));
        Assert.NotNull(((ISparseHessian<double>)model).SparseHessian(fit.Point, null, Size * Size / 4));
        Near.Equal(expected, Mat.Build.DenseOfArray(model.Summarize(fit).Covariance), 1e-6);
    }

    [Fact]
    public void A_sum_counts_its_penalty_in_the_curvature_alone()
    {
        var model = new GridCounts(Links, Size);
        var fit = model.Fit(new double[Size]);
        var inverse = (model.Rows * Mat.Build.DenseOfArray(model.Hessian(fit.Point))).Inverse();
        var summary = model.Summarize(fit);
        Assert.NotNull(((ISparseHessian<double>)model).SparseTermGradients(fit.Point, Size * Size / 4));
        Near.Equal(Errors(inverse), summary.StandardErrors);
        Near.Equal(Errors(Sandwich(inverse, TermGradients(model, fit.Point))), summary.RobustStandardErrors, 1e-6);
    }

    [Fact]
    public void A_model_too_large_for_a_square_matrix_has_all_but_its_covariance()
    {
        // Each link is measured twice, and the first height too.
        const int Length = 50_000;
        var model = new Levelling([.. Enumerable.Range(1, Length - 1).SelectMany(j => new[] { j - 1, j, j - 1, j })], Length, anchors: 1);
        var summary = model.Summarize(model.Fit(new double[Length]));
        double Miss(int link) => (Math.Sin(1.7 * ((2 * link) - 1) * ((2 * link) - 1)) - Math.Sin(1.7 * (2 * link) * (2 * link))) / 2;
        Near.Equal(summary.ResidualDeviation * Math.Sqrt(1 + 500), summary.StandardErrors[1000], 1e-6);
        Near.Equal(Math.Sqrt(Enumerable.Range(1, 1000).Sum(link => Miss(link) * Miss(link) / 2)), summary.RobustStandardErrors[1000], 1e-3);
        Assert.Throws<InsufficientMemoryException>(() => summary.Covariance);
    }

    private static void AssertLeastSquares(IResiduals<double> model, SolverResult<double> fit, ModelSummary summary, Mat curvature, params double[][] held)
    {
        var jacobian = JacobianOf(model, fit.Point);
        var inverse = Restricted(jacobian.TransposeThisAndMultiply(jacobian) + curvature, held);
        var gradients = Mat.Build.DiagonalOfDiagonalArray(Residuals(model, fit.Point)) * jacobian;
        int freedom = model.ResidualCount - Size + held.Length;
        Assert.Equal(freedom, summary.DegreesOfFreedom);
        Near.Equal(model.ResidualCount * fit.Value / freedom * inverse, Mat.Build.DenseOfArray(summary.Covariance), 1e-6);
        Near.Equal(Errors(Sandwich(inverse, gradients)), summary.RobustStandardErrors, 1e-4);
    }

    private static double[] Residuals(IResiduals<double> model, double[] point)
    {
        double[] residuals = new double[model.ResidualCount];
        model.Linearize(point, 0, residuals, new double[residuals.Length * point.Length]);
        return residuals;
    }

    /// <summary>Along a chain the variances add up, and a stiff link adds none.</summary>
    [Theory]
    [InlineData(1e3)]
    [InlineData(1e7)]
    [InlineData(1e9)]
    public void A_stiff_row_never_makes_an_error_too_small(double stiffness)
    {
        double[] errors = new StiffChain(stiffness).StandardErrors(new double[Size]);
        double right = Math.Sqrt(Size - 1);
        Assert.True(Math.Abs((errors[^1] / right) - 1) < 1e-3 || (stiffness > 1e6 && double.IsInfinity(errors[^1])), $"{errors[^1]} for {right}");
    }

    /// <summary>Each link is measured as 1 and as −1, so the noise's variance is about 2 and each link's is 1.</summary>
    [LeastSquares]
    private readonly partial struct StiffChain(double stiffness)
    {
        public const int Dimension = Size, Rows = 2 * Size;

        public double Residual(ReadOnlySpan<double> x, int row)
        {
            int link = row / 2;
            double rise = x[link] - (link > 0 ? x[link - 1] : 0);
            return ((link == 200 ? stiffness : 1) * rise) - (row % 2 == 0 ? 1 : -1);
        }
    }
}
