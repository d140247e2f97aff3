namespace Composable.Tests.Solving;

/// <summary>Fits with several residuals a row and with robust losses, against iterations and formulas that use no generated code.</summary>
public partial class RobustFitTests
{
    private const double Scale = 0.3;

    [Fact]
    public void A_huber_line_has_the_point_of_reweighted_least_squares_and_the_sandwichs_errors()
    {
        var random = new Random(1);
        double[] t = [.. Enumerable.Range(0, 200).Select(_ => 4 * random.NextDouble())];
        double[] y = [.. t.Select((time, row) => 1 + (2 * time) + (random.NextDouble() - 0.5) + (row % 10 == 0 ? 30 : 0))];
        var design = Mat.Build.Dense(t.Length, 2, (row, j) => j == 0 ? 1 : t[row]);
        Vec labels = Vec.Build.Dense(y), expected = Vec.Build.Dense(2);
        for (int round = 0; round < 200; round++)
        {
            var weighted = Mat.Build.DiagonalOfDiagonalVector(((design * expected) - labels).Map(r => Math.Min(1, Scale / Math.Abs(r)))) * design;
            expected = weighted.TransposeThisAndMultiply(design).Solve(weighted.TransposeThisAndMultiply(labels));
        }

        var model = new Line(t, y);
        var fit = model.Fit([0, 0]);
        Assert.Equal(SolverStatus.Converged, fit.Status);
        Assert.InRange((Vec.Build.Dense(fit.Point) - expected).InfinityNorm(), 0, 1e-6);

        var residuals = (design * expected) - labels;
        var inverse = Gram(residuals.Map(r => Math.Abs(r) <= Scale ? 2.0 : 0)).Inverse();
        var sandwich = inverse * Gram(residuals.Map(r => 4 * Math.Min(r * r, Scale * Scale))) * inverse;
        Assert.InRange((Mat.Build.DenseOfArray(model.Covariance(fit.Point)) - sandwich).InfinityNorm() / sandwich.InfinityNorm(), 0, 1e-5);
        Assert.Equal(design.ToArray(), model.Jacobian(fit.Point));

        Mat Gram(Vec weights) => design.TransposeThisAndMultiply(Mat.Build.DiagonalOfDiagonalVector(weights) * design);
    }

    [Theory]
    [InlineData("fit")]
    [InlineData("products")]
    [InlineData("lbfgs")]
    public void Every_kind_of_solver_fits_a_simulation_that_is_one_row(string solver)
    {
        double[] truth = [0.03, 0.5], seen = new double[700];
        new Growth(new double[seen.Length]).Residuals(truth, 0, seen);
        var model = new Growth(seen);
        double[] start = [0.02, 0.7];
        var fit = solver switch
        {
            "fit" => model.Fit(start),
            "products" => Presets.GaussNewtonCgSolver.Minimize<double, Growth>(model, start),
            _ => Presets.LbfgsSolver.Minimize<double, Growth>(model, start),
        };
        Assert.Equal(SolverStatus.Converged, fit.Status);
        Assert.Equal(truth, fit.Point, (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.True(Check.Source(model, start).Passed);
    }

    [Fact]
    public void A_row_without_residuals_is_refused()
    {
        var model = new Growth([]);
        Assert.Contains("ResidualsPerRow", Assert.Throws<ArgumentException>(() => model.Fit([1, 1])).Message);
        Assert.Contains("ResidualsPerRow", Assert.Throws<ArgumentException>(() => model.Gradient([1, 1])).Message);
    }

    [Theory]
    [InlineData(0.25, 0.25, 0.24249848726573936, 0.24621125123532117)]
    [InlineData(16, 12, 6.437751649736401, 9.888543819998318)]
    public void The_losses_have_their_formulas_values(double s, double huber, double cauchy, double soft)
    {
        Assert.Equal([huber, cauchy, soft], [Robust.Huber(s, 2), Robust.Cauchy(s, 2), Robust.SoftL1(s, 2)], (a, b) => Math.Abs(a - b) < 1e-13);
        Assert.All([Robust.Huber(s, 0), Robust.Cauchy(s, -1), Robust.SoftL1(s, double.NaN)], value => Assert.Equal(double.NaN, value));
    }

    [LeastSquares(Loss = nameof(Soften))]
    private readonly partial struct Line(double[] t, double[] y)
    {
        public int Rows => t.Length;

        public int Dimension => 2;

        public double Residual(ReadOnlySpan<double> x, int row) => x[0] + (x[1] * t[row]) - y[row];

        private static double Soften(double s) => Robust.Huber(s, Scale);
    }

    [LeastSquares]
    private readonly partial struct Growth(double[] seen)
    {
        public int Rows => 1;

        public int ResidualsPerRow => seen.Length;

        public int Dimension => 2;

        public void Residuals(ReadOnlySpan<double> x, int row, Span<double> r)
        {
            double size = 0.01;
            for (int day = row; day < r.Length; day++)
            {
                size += x[0] * size * (1 - (size / x[1]));
                r[day] = size - seen[day];
            }
        }
    }
}
