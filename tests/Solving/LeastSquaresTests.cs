namespace Composable.Tests.Solving;

public partial class LeastSquaresTests
{
    [Fact]
    public void Fit_picks_levenberg_marquardt_in_both_precisions()
    {
        var model = RiseCurve.Sample(30, noise: 0);
        var (wide, narrow) = (model.Fit([1.0, 1.0]), model.Fit([1f, 1f]));
        Assert.Equal((nameof(LevenbergMarquardtSolver), true, true), (wide.Solver, wide.Converged, narrow.Converged));
        AssertClose([200, 0.5], wide.Point, 1e-13);
        AssertClose([200, 0.5], [.. narrow.Point.Select(entry => (double)entry)], 1e-5);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1e-9, 1e-9)]
    [InlineData(1, 30)]
    [InlineData(1e7, 1e-4)]
    public void A_saddle_a_plateau_and_a_far_start_are_left(double height, double rate)
    {
        var result = RiseCurve.Sample(30, noise: 0).Fit([height, rate]);
        Assert.True(result.Converged, result.ToString());
        AssertClose([200, 0.5], result.Point, 1e-12);
    }

    [Fact]
    public void A_valley_that_leads_to_infinity_is_no_minimum()
    {
        // With both signs wrong the curve bends the wrong way, and its best is the straight line that it only approaches.
        var result = LevenbergMarquardtSolver.Minimize(RiseCurve.Sample(30, noise: 0), [-1.0, -1.0]);
        Assert.Equal(SolverStatus.Diverged, result.Status);
        Assert.StartsWith("Variable 0 keeps growing", result.Message);
    }

    [Fact]
    public void An_ill_conditioned_fit_keeps_its_digits()
    {
        // With columns of norm 1 the condition number is over 1e8, so the normal equations would keep no digit.
        var matrix = Mat.Build.Dense(60, 8, (row, j) => Math.Pow(5 + (row / 30.0), j));
        var y = (matrix * Vec.Build.Dense(8, 1)) + Rig.Gaussian(60, 1, 1).Column(0);
        var result = new LinearResiduals(matrix, y).Fit(new double[8]);
        Assert.InRange(matrix.NormalizeColumns(2).ConditionNumber(), 1e8, 1e12);
        Assert.True(result.Converged, result.ToString());
        AssertClose([.. matrix.QR().Solve(y)], result.Point, 1e-4);
    }

    [Fact]
    public void The_units_of_a_variable_do_not_change_the_steps()
    {
        var (matrix, y) = (Rig.Gaussian(40, 3, 1), Rig.Gaussian(40, 1, 2).Column(0));
        double[] units = [Math.ScaleB(1, -200), 1, Math.ScaleB(1, 150)];
        var plain = new LinearResiduals(matrix, y).Fit([1e-3, 1e-3, 1e-3]);
        var scaled = new LinearResiduals(matrix.MapIndexed((_, j, entry) => entry * units[j]), y).Fit([.. units.Select(unit => 1e-3 / unit)]);
        Assert.Equal((true, plain.Iterations), (scaled.Converged, scaled.Iterations));
        AssertClose(plain.Point, [.. scaled.Point.Zip(units, (entry, unit) => entry * unit)], 1e-12);
    }

    [Theory]
    [InlineData(nameof(LevenbergMarquardtSolver), 1e-4, 1e-9)]
    [InlineData(nameof(GaussNewtonCgSolver), 0.3, 1e-7)]
    [InlineData(nameof(TrustRegionSolver), 0.3, 1e-7)]
    public void Bounds_give_the_best_of_all_faces(string solver, double independence, double tolerance)
    {
        var options = new SolverOptions { Bounds = new Bounds(0, double.PositiveInfinity) };
        for (int seed = 0; seed < 30; seed++)
        {
            var common = Rig.Gaussian(20, 1, seed);
            var matrix = Rig.Gaussian(20, 5, 100 + seed).MapIndexed((row, _, entry) => common[row, 0] + (independence * entry));
            var y = matrix.RowSums() + (10 * independence * Rig.Gaussian(20, 1, 200 + seed).Column(0));
            double[] start = [0, 1, 0, 5, 1e-12];
            var result = Run(solver, new LinearResiduals(matrix, y), start, options);
            Assert.True(result.Converged, $"{seed}: {result}");
            Assert.All(result.Point, entry => Assert.True(entry >= 0));
            Assert.Equal(1, result.Value / LeastOverFaces(matrix, y), tolerance);
        }
    }

    [Theory]
    [InlineData(12, nameof(LevenbergMarquardtSolver))]
    [InlineData(120, nameof(LevenbergMarquardtSolver))]
    [InlineData(700, nameof(GaussNewtonCgSolver))]
    [InlineData(700, nameof(SparseLevenbergMarquardtSolver))]
    public void A_penalty_is_honoured_with_and_without_a_matrix(int groups, string solver)
    {
        // The last group has no rows, so only the penalty determines it.
        var random = new Random(1);
        int[] group = [.. Enumerable.Range(0, 4 * groups).Select(row => row % (groups - 1))];
        double[] gain = [.. group.Select(j => Math.Pow(10, j % 4))], y = [.. group.Select(_ => random.NextDouble())];
        double stiffness = 1.0 / y.Length;
        var normal = Mat.Build.Dense(groups, groups, (i, j) => i == j ? (i == 0 || i == groups - 1 ? 1 : 2) : Math.Abs(i - j) == 1 ? -1 : 0);
        var side = Vec.Build.Dense(groups);
        for (int row = 0; row < y.Length; row++)
        {
            normal[group[row], group[row]] += gain[row] * gain[row];
            side[group[row]] += gain[row] * y[row];
        }

        var model = new SmoothLevels(groups, group, gain, y, stiffness);
        var result = solver == nameof(SparseLevenbergMarquardtSolver) ? model.Fit(new double[groups])
            : ModelFitting.FitLeastSquares<double, WithoutPattern<SmoothLevels>>(new(model), new double[groups]);

        Assert.Equal((solver, SolverStatus.Converged), (result.Solver, result.Status));
        Assert.InRange(result.Passes, 1, 300);
        AssertClose([.. normal.Cholesky().Solve(side)], result.Point, 1e-5);
    }

    [Fact]
    public void Variables_that_depend_on_each_other_converge_and_say_so()
    {
        var (matrix, y) = (Rig.Gaussian(40, 2, 1), Rig.Gaussian(40, 1, 2).Column(0));
        var result = new LinearResiduals(matrix.InsertColumn(2, 3 * matrix.Column(1)), y).Fit([1.0, 1.0, 1.0]);
        Assert.True(result.Converged, result.ToString());
        Assert.Contains("do not determine", result.Message);
        AssertClose([.. matrix.QR().Solve(y)], [result.Point[0], result.Point[1] + (3 * result.Point[2])], 1e-10);
    }

    [Fact]
    public void Fewer_rows_than_variables_are_met_exactly()
    {
        var result = new LinearResiduals(Rig.Gaussian(3, 7, 1), Vec.Build.Dense(3, 1)).Fit(new double[7]);
        Assert.True(result.Converged, result.ToString());
        Assert.InRange(result.Value, 0, 1e-28);
    }

    [Fact]
    public void Failures_have_their_true_status()
    {
        var model = RiseCurve.Sample(30, noise: 5);
        Assert.Equal(SolverStatus.InvalidStart, new RiseCurve([1, 2, 3], [1, double.NaN, 2]).Fit([1.0, 1.0]).Status);
        Assert.Equal(SolverStatus.IterationLimit, model.Fit([1.0, 1.0], new() { MaxIterations = 2 }).Status);
        Assert.Equal(SolverStatus.PrecisionLimit, model.Fit([1.0, 1.0], new() { Tolerance = 0 }).Status);
        Assert.Throws<ArgumentException>(() => model.Fit([1.0]));
        Assert.Throws<ArgumentException>(() => new RiseCurve([], []).Fit([1.0, 1.0]));
    }

    [Fact]
    public void A_wrong_gradient_stalls_the_trust_region()
    {
        static double Uphill(ReadOnlySpan<double> x, Span<double> gradient)
        {
            gradient[0] = 2 * (x[0] - 3);
            return 1 + (x[0] * x[0]);
        }

        Assert.Equal(SolverStatus.Stalled, TrustRegionSolver.Minimize<double>(Uphill, [1.0]).Status);
    }

    [Fact]
    public void The_bits_do_not_depend_on_the_threads()
    {
        var model = RiseCurve.Sample(20_001, noise: 5);
        var (one, many) = (model.Fit([100.0, 1.0], new() { Threads = 1 }), model.Fit([100.0, 1.0], new() { Threads = 4 }));
        Assert.True(one.Converged, one.ToString());
        Assert.Equal(one.Point, many.Point);
    }

    [Fact]
    public void Small_fits_run_side_by_side_to_the_same_bits()
    {
        static double[] Fit(int seed) => RiseCurve.Sample(25, noise: 5, seed).Fit([100.0, 1.0]).Point;
        double[][] points = new double[200][];
        Parallel.For(0, points.Length, seed => points[seed] = Fit(seed));
        Assert.Equal(Enumerable.Range(0, points.Length).Select(Fit), points);
    }

    [Fact]
    public void A_fit_allocates_nothing_with_a_workspace_or_a_fixed_dimension()
    {
        var model = RiseCurve.Sample(25, noise: 5);
        var options = new LevenbergMarquardtSolver.Options { Workspace = new Workspace(), Bounds = new Bounds(0, 190) };
        double[] start = [100, 1], end = new double[2];
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            LevenbergMarquardtSolver.Minimize(model, start, options, end);
            PairFitter.Minimize(model, start, destination: end);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, Enumerable.Range(0, 3).Select(_ => Allocated()).ToArray()[^1]);
    }

    [Fact]
    public void The_memory_does_not_grow_with_the_rows()
    {
        static long Bytes(int rows)
        {
            var workspace = new Workspace();
            RiseCurve.Sample(rows, noise: 5).Fit([100.0, 1.0], new() { Workspace = workspace, MaxIterations = 1 });
            return workspace.Bytes;
        }

        Assert.Equal(Bytes(40_000), Bytes(600_000));
    }

    private static SolverResult<double> Run(string solver, LinearResiduals model, double[] start, SolverOptions options) => solver switch
    {
        nameof(LevenbergMarquardtSolver) => LevenbergMarquardtSolver.Minimize(model, start, new(options)),
        nameof(GaussNewtonCgSolver) => GaussNewtonCgSolver.Minimize(model, start, new(options)),
        _ => TrustRegionSolver.Minimize(model, start, new(options)),
    };

    /// <summary>The least mean square over x ≥ 0, by a direct solve for each set of free variables.</summary>
    private static double LeastOverFaces(Mat matrix, Vec y) => (
        from face in Enumerable.Range(1, (1 << matrix.ColumnCount) - 1)
        let free = Mat.Build.DenseOfColumnVectors(matrix.EnumerateColumns().Where((_, j) => ((face >> j) & 1) == 1))
        let x = free.QR().Solve(y)
        where x.Minimum() >= 0
        select Math.Pow(((free * x) - y).L2Norm(), 2) / y.Count).Min();

    private static void AssertClose(double[] expected, double[] actual, double share) =>
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, share * Math.Abs(pair.First)));

    [Solver(Dimension = 2), GaussNewton]
    private static partial class PairFitter;
}
