namespace Composable.Tests.Sparse;

/// <summary>Sums whose rows each use a few of many variables, and sums of many dense rows: their diagonals, and the runs that suit them.</summary>
public partial class WideSumTests
{
    private delegate SolverResult<double> Solver(Visits model, SolverOptions options);

    [Fact]
    public void The_diagonal_is_the_Hessians_where_each_variable_has_one_path()
    {
        var visits = Visits.Draw(rows: 203, shops: 40);
        double[] counts = AssertDiagonal(visits, x => visits.Hessian(x));
        Assert.All(counts[..Visits.Width], count => Assert.Equal(visits.Rows, count));
        Assert.Equal(2 * visits.Rows, counts[Visits.Width..].Sum());

        var tastes = new Tastes(people: 11, films: 7);
        AssertDiagonal(tastes, x => tastes.Hessian(x));
    }

    [Fact]
    public void Each_row_counts_by_its_absolute_curvature()
    {
        var model = new Outliers(size: 9);
        AssertDiagonal(model, x =>
        {
            double[,] sums = new double[x.Length, x.Length];
            double[] product = new double[x.Length];
            foreach (var (row, j) in from row in Enumerable.Range(0, model.Rows) from j in Enumerable.Range(0, x.Length) select (row, j))
            {
                model.MultiplyHessian(x, new Batch<double>([row], [1.0 / model.Rows]), [.. x.Select((_, k) => k == j ? 1.0 : 0)], product);
                sums[j, j] += Math.Abs(product[j]);
            }

            return sums;
        });
    }

    [Fact]
    public void Rows_that_hide_their_curvature_are_probed()
    {
        var model = new TwiceComputed(size: 200, window: 3);
        double[] start = new double[model.Dimension];
        Assert.False(((IRowDiagonal<double>)model).TryMeasureDiagonal(start, new double[start.Length], new double[start.Length]));
        var result = model.Fit(start);
        Assert.Equal((SolverStatus.Converged, "DiagonalLbfgsSolver"), (result.Status, result.Stages[0].Solver));
        Assert.InRange(Gap(model, result.Point), 0, 1e-10);
    }

    [Theory]
    [InlineData("Fit", false)]
    [InlineData("block-prev", false)]
    [InlineData("block-prev", true)]
    [InlineData("svrg-lbfgs", false)]
    public void A_wide_sum_takes_a_third_of_the_passes_of_Lbfgs_and_gives_the_same_bits_on_any_threads(string name, bool isSorted)
    {
        var model = Visits.Draw(rows: 12_000, shops: 300, isSorted);
        double[] start = new double[model.Dimension];
        Solver solve = name switch
        {
            "Fit" => (model, options) => model.Fit(start, options),
            "block-prev" => (model, options) => BlockPrevSolver.Minimize(model, start, new(options)),
            _ => (model, options) => SvrgLbfgsSolver.Minimize(model, start, new(options)),
        };
        var best = solve(model, new());
        Assert.Equal(SolverStatus.Converged, best.Status);
        Assert.InRange(Gap(model, best.Point), 0, 1e-10);

        var options = new SolverOptions { Observer = progress => progress.Value > best.Value + 1e-7 };
        var near = solve(model, options with { Threads = 1 });
        Assert.Equal(near.Point, solve(model, options with { Threads = 3 }).Point);
        Assert.Equal(SolverStatus.PassLimit, LbfgsSolver.Minimize(model, start, new(options) { MaxPasses = 3 * near.Passes }).Status);
    }

    [Fact]
    public void The_block_mends_a_diagonal_that_is_far_too_large()
    {
        var model = new Shelves(rows: 8000, items: 700);
        var result = model.Fit(new double[model.Dimension], new() { MaxIterations = 12 });
        Assert.InRange(Gap(model, result.Point), 0, 1e-8);
    }

    [Fact]
    public void A_variable_that_has_overshot_to_a_flat_slope_gets_a_step_like_its_move()
    {
        var model = new Sales(rows: 6000, shops: 1000);
        foreach (int seed in (int[])[1, 2, 3])
        {
            var options = new SolverOptions { Seed = seed, MaxPasses = 125, Observer = progress => progress.GradientNorm > 1e-4 };
            Assert.Equal(SolverStatus.StoppedByObserver, BlockPrevSolver.Minimize(model, new double[model.Dimension], new(options)).Status);
        }
    }

    [Fact]
    public void Steps_keep_clear_of_the_edges_of_many_variables()
    {
        var model = new Rates(rows: 6000, size: 400);
        var result = model.Fit([.. Enumerable.Repeat(1.0, model.Dimension)], new() { MaxPasses = 400 });
        Assert.InRange(Gap(model, result.Point), 0, 1e-10);
    }

    [Theory]
    [InlineData(0.9, true)]
    [InlineData(0.95, false)]
    [InlineData(1.01, false)]
    public void A_stage_foretells_whether_its_solver_is_near_the_end(double rate, bool isNear)
    {
        var watch = new ProgressWatch(200);
        var observer = watch.Watching(new() { Observer = progress => progress.Iterations < 200 }).Observer!;
        for (int step = 0; step <= 200; step++)
            Assert.Equal(step < 200, observer(new() { Iterations = step, Value = 1 + (Math.Sign(1 - rate) * Math.Pow(rate, step)) }));

        Assert.Equal(isNear, watch.EndsWithin<double>(200));
    }

    [Fact]
    public void A_large_Hessian_that_takes_too_much_work_is_refused_from_a_sample_of_its_rows()
    {
        using var alone = new ThreadLimit(1);
        ISparseHessian<double> model = Visits.Draw(rows: 40_000, shops: 300);
        double[] point = new double[model.Dimension];
        (bool Exists, long Bytes) Find(int maxEntries)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            return (model.SparseHessian(point, null, maxEntries) is not null, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        var (whole, refused) = (Find(2_000_000), Find(250_000));
        Assert.True(whole.Exists && !refused.Exists);
        Assert.InRange(refused.Bytes, 0, whole.Bytes / 6);
    }

    [Fact]
    public void A_wide_fit_honours_bounds_and_works_in_float()
    {
        var model = Visits.Draw(rows: 3000, shops: 200);
        var result = model.Fit(new double[model.Dimension], new() { Bounds = new(-0.1, double.PositiveInfinity) });
        Assert.Equal((SolverStatus.Converged, "DiagonalLbfgsSolver"), (result.Status, result.Stages[0].Solver));
        Assert.Contains(-0.1, result.Point);
        Assert.All(result.Point.Zip(model.Gradient(result.Point)), pair => Assert.InRange(pair.Second, -1e-6, pair.First == -0.1 ? 1 : 1e-6));

        var narrow = BlockPrevSolver.Minimize<float, Visits>(model, new float[model.Dimension]);
        Assert.InRange(Gap(model, [.. narrow.Point.Select(value => (double)value)]), 0, 1e-4);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_wide_linear_model_reaches_its_optimum(bool intercept)
    {
        var table = Table.Random(600, 400, seed: 1, fill: 0.01);
        var problem = Linear.Problem("logistic", table.ToDataset(sparse: true), intercept: intercept);
        var truth = new Reference(table, Reference.Named("logistic"), 1.0 / 600, intercept);
        truth.AssertOptimal(BlockPrevSolver.Minimize(problem, new double[problem.Dimension]));
    }

    [Fact]
    public void A_wide_run_takes_no_Hessian_batches_unless_a_size_is_set_or_the_step_is_the_printed_one()
    {
        var model = new Counted(Visits.Draw(rows: 3000, shops: 200));
        double[] start = new double[model.Dimension];
        int Products(Action run)
        {
            model.Products = 0;
            run();
            return model.Products;
        }

        var options = new SolverOptions { MaxIterations = 12 };
        Assert.Equal(0, Products(() => Adaptive.Minimize<double, Counted>(model, start, new(options))));
        Assert.Equal(3, Products(() => Adaptive.Minimize<double, Counted>(model, start, new(options) { SketchSize = 3 })));
        Assert.Equal(3, Products(() => Adaptive.Minimize<double, Counted>(model, start, new(options) { BatchSize = 500 })));
        Assert.Equal(3, Products(() => Printed.Minimize<double, Counted>(model, start, new(options))));
        Assert.NotEqual(0, Products(() => Adaptive.Minimize<double, Counted>(model, start, new(options) { HessianBatchSize = 500 })));
    }

    [Fact]
    public void Fit_takes_block_bfgs_for_many_dense_rows()
    {
        var terms = new ChoiceTerms(5000, features: 30, correlation: 0.9, decades: 2);
        var model = new Counted(new OwnModel<double>(terms)) { RowCost = 5000 };
        var result = ModelFitting.FitSum<double, Counted>(model, new double[model.Dimension]);
        Assert.Equal((SolverStatus.Converged, "BlockPrevSolver"), (result.Status, result.Stages[0].Solver));
        Assert.InRange(terms.Gap(result.Point), 0, 1e-10);
    }

    /// <summary>What a Newton step with the dense Hessian would gain.</summary>
    private static double Gap(IHessianProducts<double> model, double[] point)
    {
        var gradient = Vec.Build.Dense(model.Gradient(point));
        return gradient * Mat.Build.DenseOfArray(model.Hessian(point)).Cholesky().Solve(gradient) / 2;
    }

    private static double[] AssertDiagonal(IRowDiagonal<double> model, Func<double[], double[,]> expected)
    {
        double[] point = Rig.Gaussian(model.Dimension, 1, seed: 2).ToColumnMajorArray();
        double[] diagonal = new double[point.Length], counts = new double[point.Length];
        Assert.True(model.TryMeasureDiagonal(point, diagonal, counts));
        Assert.All(Mat.Build.DenseOfArray(expected(point)).Diagonal().Zip(diagonal), pair => Near.Equal(pair.First, pair.Second, 1e-11));
        return counts;
    }

    [Solver, Svrg, PreviousDirectionsSketch, ScaledInitialMetric, BlockLbfgs, AdaptiveStep(Initial = 0.001)]
    private static partial class Adaptive;

    [Solver, Svrg, PreviousDirectionsSketch, ScaledInitialMetric, BlockLbfgs, ConstantStep(Size = 0.001)]
    private static partial class Printed;

    /// <summary>A sum that counts its Hessian products, and states a cost of its own for a row.</summary>
    private sealed class Counted(IFiniteSum<double> sum) : IFiniteSum<double>, IHessianProducts<double>, IRowCost
    {
        public int Products { get; set; }

        public double RowCost { get; init; } = 30;

        public int Rows => sum.Rows;

        public int Dimension => sum.Dimension;

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) => sum.Evaluate(point, gradient);

        public double Evaluate(ReadOnlySpan<double> point, Batch<double> batch, Span<double> gradient) => sum.Evaluate(point, batch, gradient);

        public void MultiplyHessian(ReadOnlySpan<double> point, Batch<double> batch, ReadOnlySpan<double> directions, Span<double> products)
        {
            Products++;
            ((IHessianProducts<double>)sum).MultiplyHessian(point, batch, directions, products);
        }
    }
}
