namespace Composable.Tests.Solving;

/// <summary>The stochastic quasi-Newton methods on sums with negative curvature, beside L-BFGS from the same start.</summary>
public partial class NonconvexSumTests
{
    private const int Seeds = 5;

    public static TheoryData<string> Presets =>
        ["svrg-lbfgs", "svrg-lbfgs-fast", "svrg-partitioned", "block-gauss", "block-prev", "block-fact", "block-accelerated"];

    [Theory]
    [MemberData(nameof(Presets))]
    public void A_preset_factors_a_noisy_matrix_from_a_random_start(string preset)
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var model = Factorisation.Noisy(seed);
            AssertKeepsUp(preset, model, Normals(model.Dimension, 0.3, 100 + seed), seed);
        }
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void A_preset_finds_six_clusters_from_displaced_centres(string preset)
    {
        for (int seed = 0; seed < Seeds; seed++)
            AssertKeepsUp(preset, Clusters.Separated(rows: 900, seed), Clusters.DisplacedStart(seed), seed);
    }

    /// <summary>With this many rows, Fit takes Newton's steps from the start.</summary>
    [Fact]
    public void Fit_keeps_all_six_clusters()
    {
        var model = Clusters.Separated(rows: 24_000, seed: 0);
        double least = LbfgsSolver.Minimize<double, Clusters>(model, Clusters.DisplacedStart(0)).Value;
        for (int seed = 0; seed < Seeds; seed++)
        {
            var result = model.Fit(Clusters.DisplacedStart(seed), new() { MaxPasses = 50 });
            Assert.Equal(SolverStatus.Converged, result.Status);
            Assert.Equal(least, result.Value, 1e-6);
        }
    }

    /// <summary>Nearly every row starts where its loss is concave.</summary>
    [Theory]
    [MemberData(nameof(Presets))]
    public void A_preset_fits_a_robust_regression_from_far_away(string preset) =>
        AssertKeepsUp(preset, CauchyRegression.WithOutliers(), new double[CauchyRegression.Features], seed: 0);

    [Fact]
    public void A_minibatch_run_at_its_defaults_survives_an_epoch_that_blows_up()
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var model = Factorisation.Noisy(seed);
            AssertKeepsUp("minibatch", model, Normals(model.Dimension, 0.1, 100 + seed), seed, share: 0.99);
        }
    }

    [Fact]
    public void A_dense_metric_is_not_inflated_by_batches_with_fewer_rows_than_variables()
    {
        var problem = LinearProblem.Logistic(Table.Random(600, 50, seed: 1).ToDataset());
        double[] start = new double[problem.Dimension];
        double least = LbfgsSolver.Minimize(problem, start).Value;
        var result = BlockAcceleratedSolver.Minimize(problem, start, new() { BatchSize = 10, HessianBatchSize = 10, MaxPasses = 300 });
        Assert.InRange(result.Value, least - 1e-9, least * (1 + 1e-6));
    }

    private static void AssertKeepsUp<TModel>(string preset, TModel model, double[] start, int seed, double share = 0.999)
        where TModel : IFiniteSum<double>, IHessianProducts<double>
    {
        double first = model.Evaluate(start, new double[start.Length]);
        double goal = first - (share * (first - LbfgsSolver.Minimize<double, TModel>(model, start).Value));
        var options = new SolverOptions { Seed = seed, Observer = progress => progress.IsEstimate || progress.Value > goal };
        var result = preset switch
        {
            "svrg-lbfgs" => SvrgLbfgsSolver.Minimize<double, TModel>(model, start, new(options)),
            "svrg-lbfgs-fast" => SvrgLbfgsFastSolver.Minimize<double, TModel>(model, start, new(options)),
            "svrg-partitioned" => SvrgPartitionedSolver.Minimize<double, TModel>(model, start, new(options)),
            "block-gauss" => BlockGaussSolver.Minimize<double, TModel>(model, start, new(options)),
            "block-prev" => BlockPrevSolver.Minimize<double, TModel>(model, start, new(options)),
            "block-fact" => BlockFactSolver.Minimize<double, TModel>(model, start, new(options)),
            "block-accelerated" => BlockAcceleratedSolver.Minimize<double, TModel>(model, start, new(options)),
            _ => PlainMinibatch.Minimize<double, TModel>(model, start, new(options)),
        };
        double reached = model.Evaluate(result.Point, new double[start.Length]);
        Assert.True(reached <= goal, $"Seed {seed} went from {first} to {reached}, not to {goal}, and ended as {result.Status}.");
    }

    private static double[] Normals(int count, double deviation, int seed) => (deviation * Rig.Gaussian(count, 1, seed)).ToColumnMajorArray();

    [Solver, Minibatch]
    private static partial class PlainMinibatch;

    /// <summary>All entries of a matrix, as products of three factors for the line and three for the column.</summary>
    [LeastSquares]
    private readonly partial struct Factorisation(double[] entries)
    {
        private const int Lines = 24, Columns = 20, Rank = 3;

        public int Rows => Lines * Columns;

        public int Dimension => (Lines + Columns) * Rank;

        public static Factorisation Noisy(int seed)
        {
            var product = Rig.Gaussian(Lines, Rank, 10 + seed) * Rig.Gaussian(Rank, Columns, 20 + seed);
            return new Factorisation((product + (0.1 * Rig.Gaussian(Lines, Columns, 30 + seed))).ToRowMajorArray());
        }

        public double Residual(ReadOnlySpan<double> x, int row)
        {
            double error = -entries[row];
            for (int k = 0; k < Rank; k++)
                error += x[(row / Columns * Rank) + k] * x[((Lines + (row % Columns)) * Rank) + k];

            return error;
        }
    }

    /// <summary>Six round Gaussians in space. Each has a log weight, a log precision and a centre.</summary>
    [FiniteSum]
    private readonly partial struct Clusters(double[] points)
    {
        private const int Count = 6, Width = 3, Part = Width + 2;

        public int Rows => points.Length / Width;

        public int Dimension => Count * Part;

        public static Clusters Separated(int rows, int seed) =>
            new([.. Normals(rows * Width, 1, 40 + seed).Select((noise, k) => Centre(k / Width % Count, k % Width) + noise)]);

        public static double[] DisplacedStart(int seed) =>
            [.. Normals(Count * Part, 1, 50 + seed).Select((noise, j) => j % Part < 2 ? 0 : Centre(j / Part, (j % Part) - 2) + noise)];

        public double Term(ReadOnlySpan<double> x, int row)
        {
            double density = 0, weights = 0;
            for (int k = 0; k < Count; k++)
            {
                var part = x.Slice(k * Part, Part);
                double distance = 0;
                for (int j = 0; j < Width; j++)
                    distance += Math.Pow(points[(row * Width) + j] - part[2 + j], 2);

                weights += Math.Exp(part[0]);
                density += Math.Exp(part[0] + (0.5 * ((Width * part[1]) - (Math.Exp(part[1]) * distance))));
            }

            return -Math.Log(density / weights);
        }

        /// <summary>The corners of an octahedron.</summary>
        private static double Centre(int cluster, int axis) => cluster / 2 != axis ? 0 : cluster % 2 == 0 ? 5 : -5;
    }

    [FiniteSum]
    private readonly partial struct CauchyRegression(double[] inputs, double[] targets)
    {
        public const int Features = 20;

        public int Rows => targets.Length;

        public int Dimension => Features;

        public static CauchyRegression WithOutliers()
        {
            var inputs = Rig.Gaussian(1000, Features, 1);
            var noise = Rig.Gaussian(1000, 1, 2).MapIndexed((row, _, entry) => entry * (row % 10 == 0 ? 50 : 0.3));
            return new(inputs.ToRowMajorArray(), ((3 * inputs * Rig.Gaussian(Features, 1, 3)) + noise).ToRowMajorArray());
        }

        public double Term(ReadOnlySpan<double> x, int row)
        {
            double error = -targets[row];
            for (int j = 0; j < Features; j++)
                error += inputs[(row * Features) + j] * x[j];

            return Math.Log(1 + (error * error));
        }
    }
}
