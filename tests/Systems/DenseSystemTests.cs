using System.Numerics;

namespace Composable.Tests.Systems;

public partial class DenseSystemTests
{
    private const int N = 403;

    private static readonly Mat Kernel = KernelOf(N, ridge: 1e-3);
    private static readonly double[] Side = Rig.Gaussian(N, 1, 2).ToColumnMajorArray();

    [Fact]
    public void An_epoch_is_a_sweep_of_block_gauss_seidel()
    {
        var a = Rig.PositiveDefinite(12, 1);
        var (b, x) = (Rig.Gaussian(12, 1, 2).Column(0), Rig.Gaussian(12, 1, 3).Column(0));
        double[] reached = [];
        ByThirds.Solve<double>(a.ToDataMatrix<double>(), b.ToArray(), new() { MaxIterations = 3, PointObserver = (_, point) => (reached = point.ToArray()) is not null }, x.ToArray());

        for (int first = 0; first < 12; first += 4)
            x.SetSubVector(first, 4, x.SubVector(first, 4) + a.SubMatrix(first, 4, first, 4).Solve((b - (a * x)).SubVector(first, 4)));

        // The factors are kept in float.
        Near.Equal(x, reached, 1e-5);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(200)]
    public void After_an_epoch_the_equations_of_the_pivots_and_of_the_last_block_hold(int rank)
    {
        var points = Points(observer => Deflated.Solve<double>(Stored(Kernel), Side, new() { Rank = rank, SketchSize = 1, MaxIterations = N, PointObserver = observer }));
        Assert.InRange((Side.ToVec() - (Kernel * points[1])).Count(entry => Math.Abs(entry) < 1e-5), rank, rank + 1);
    }

    [Fact]
    public void The_momentum_leaves_the_residual_orthogonal_to_all_earlier_moves()
    {
        var points = Points(observer => DenseSystemSolver.Solve<double>(Stored(Kernel), Side, new() { Memory = 8, MaxPasses = 6, PointObserver = observer }));
        var residual = (Side.ToVec() - (Kernel * points[^1])).Normalize(2);
        Assert.True(points.Count > 5);
        Assert.All(points.Zip(points.Skip(1)), pair => Assert.Equal(0, residual * (pair.Second - pair.First).Normalize(2), 1e-7));
    }

    [Fact]
    public void Each_component_saves_passes()
    {
        var common = new SolverOptions { Tolerance = 1e-6, MaxPasses = 500 };
        var matrix = Stored(KernelOf(N, ridge: 0.03));
        double all = SystemSolver.Solve<double>(matrix, Side, new(common)).Passes;
        Assert.True(1.3 * all < Deflated.Solve<double>(matrix, Side, new(common)).Passes);
        Assert.True(1.3 * all < WithMomentum.Solve<double>(matrix, Side, new(common)).Passes);
        Assert.True(5 * all < AcceleratedSystemSolver.Solve<double>(matrix, Side, new(common)).Passes);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Stored_and_computed_matrices_give_the_direct_solution_to_the_same_bits_on_any_threads(int sides)
    {
        var (b, start) = (Rig.Gaussian(N, sides, 3), Rig.Gaussian(N, sides, 4).ToColumnMajorArray());
        foreach (var matrix in (ILinearOperator<double>[])[Stored(Kernel), FunctionMatrix.FromEntries(N, N, Kernel.At)])
        {
            double[] Solve(int threads) => SystemSolver.Solve(matrix, b.ToColumnMajorArray(), new() { Threads = threads, Tolerance = 1e-10 }, start).Solution;
            double[] alone = Solve(1);
            Near.Equal(Kernel.Cholesky().Solve(b), Rig.Columns(alone, N), 1e-7);
            Assert.Equal(alone, Solve(3));
        }
    }

    [Theory]
    [InlineData("equal correlations", 1, 3)]
    [InlineData("a ridge beside rank 3", 1, 6)]
    [InlineData("a ridge beside rank 3", 3, 6)]
    [InlineData("a dominant diagonal in mixed units", 2, 6)]
    public void An_easy_system_takes_the_passes_of_conjugate_gradients(string kind, int sides, int passes)
    {
        var (factor, b) = (Rig.Gaussian(N, 3, 1), Rig.Gaussian(N, sides, 3));
        var a = kind switch
        {
            "equal correlations" => Mat.Build.Dense(N, N, (i, j) => i == j ? 1 : 0.5),
            "a ridge beside rank 3" => factor.TransposeAndMultiply(factor) + Mat.Build.DenseIdentity(N),
            _ => Mat.Build.Dense(N, N, (i, j) => (i == j ? 10 * N : Math.Sin(i * j)) * (1 + (i % 50)) * (1 + (j % 50))),
        };
        foreach (var matrix in (ILinearOperator<double>[])[Stored(a), FunctionMatrix.FromEntries(N, N, a.At)])
        {
            SystemResult<double> Solve(int threads) => SystemSolver.Solve(matrix, b.ToColumnMajorArray(), new() { Threads = threads });
            var result = Solve(1);
            Assert.Equal(SolverStatus.Converged, result.Status);
            Assert.InRange(result.Passes, 2, passes);
            Near.Equal(a.Cholesky().Solve(b), Rig.Columns(result.Solution, N), 1e-6);
            Assert.Equal(result.Solution, Solve(3).Solution);
        }
    }

    [Fact]
    public void Small_eigenvalues_that_no_block_shows_are_left_to_conjugate_gradients()
    {
        var vectors = Rig.Gaussian(N, 40, 1).QR(MathNet.Numerics.LinearAlgebra.Factorization.QRMethod.Thin).Q;
        var lowered = vectors * Mat.Build.DenseDiagonal(40, 40, k => 1 - Math.Pow(10, -k / 8.0));
        var a = Mat.Build.DenseIdentity(N) - lowered.TransposeAndMultiply(vectors);
        var result = SystemSolver.Solve<double>(Stored(a), Side, new() { MaxPasses = 400 });
        Assert.True(result.Converged && ResidualOf(a, result) <= 1.1e-8, result.ToString());
    }

    [Fact]
    public void An_easy_system_that_stalls_gets_factors_in_the_same_run()
    {
        var a = Mat.Build.Dense(N, N, (i, j) => i == j || i + j == 1 ? 1 : 0);
        var plain = DiagonalSystemSolver.Solve<double>(Stored(a), Side);
        Assert.Equal(SolverStatus.Stalled, plain.Status);

        List<double> seen = [];
        var result = SystemSolver.Solve<double>(Stored(a), Side, new() { Observer = Note, MaxPasses = plain.Passes + 3 });
        Assert.InRange(result.Passes - plain.Passes, 3, 6);
        Assert.Equal(seen.Order(), seen);
        Assert.Equal(result.Passes, seen[^1], 1e-9);
        Near.Equal(ResidualOf(a, result), result.Residual, 1e-8);

        bool Note(SolverProgress progress)
        {
            seen.Add(progress.Passes);
            return true;
        }
    }

    [Fact]
    public void Many_equal_points_do_not_make_a_hard_kernel_look_easy()
    {
        int PointOf(int row) => row % 2 == 0 ? 0 : row;
        var matrix = Stored(Mat.Build.Dense(N, N, (i, j) => PointOf(i) == PointOf(j) ? (i == j ? 1.001 : 1) : Kernel[PointOf(i), PointOf(j)]));
        for (int seed = 0; seed < 8; seed++)
        {
            var options = new SolverOptions { Seed = seed, MaxPasses = 4 };
            double[] withFactors = DenseSystemSolver.Solve<double>(matrix, Side, new(options)).Solution;
            Assert.Equal(withFactors, SystemSolver.Solve<double>(matrix, Side, new(options)).Solution);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(38)]
    [InlineData(N)]
    public void A_symmetric_product_reads_the_lower_triangle(int size)
    {
        var (a, x) = (Rig.Gaussian(size, size, 1), Rig.Gaussian(size, 1, 2).Column(0));
        var expected = (a.LowerTriangle() + a.StrictlyLowerTriangle().Transpose()) * x;
        double[] wide = new double[size];
        float[] narrow = new float[size];
        ((ISymmetricProduct<double>)Stored(a)).MultiplyByLower(x.ToArray(), wide);
        ((ISymmetricProduct<float>)a.ToDataMatrix<float>()).MultiplyByLower([.. x.Select(value => (float)value)], narrow);
        Near.Equal(expected, wide, 1e-13);
        Near.Equal(expected, [.. narrow.Select(value => (double)value)], 1e-5);
    }

    [Fact]
    public void A_small_hard_system_gets_factors_too()
    {
        var a = KernelOf(100, ridge: 1e-5);
        var result = SystemSolver.Solve<double>(Stored(a), Side.AsSpan(0, 100), new() { MaxPasses = 20 });
        Near.Equal(a.Cholesky().Solve(Side[..100].ToVec()), result.Solution, 1e-6);
    }

    [Theory]
    [InlineData(0, 0.5)]
    [InlineData(0.1, 1.5)]
    public void A_run_that_is_out_of_time_computes_few_entries(double asymmetry, double passes)
    {
        int entries = 0;
        var matrix = FunctionMatrix.FromEntries(N, N, (i, j) =>
        {
            entries++;
            return Kernel[i, j] + (i < j ? asymmetry : 0);
        });
        var result = SystemSolver.Solve(matrix, Side, new() { Threads = 1, MaxTime = TimeSpan.Zero });
        Assert.Equal((SolverStatus.TimeLimit, 1), (result.Status, result.Residual));
        Assert.InRange(entries, N, passes * N * N);
    }

    [Fact]
    public void Products_with_long_rows_have_the_same_bits_on_any_threads()
    {
        var (a, factors) = (Rig.Gaussian(67, 1031, 1), Rig.Gaussian(67, 1, 2).Column(0));
        double[] Product(int threads)
        {
            using var limit = new ThreadLimit(threads);
            double[] product = new double[1031];
            Stored(a).MultiplyTransposed(factors.ToArray(), product);
            return product;
        }

        Near.Equal(factors * a, Product(1), 1e-13);
        Assert.Equal(Product(1), Product(5));
    }

    [Fact]
    public void Float_solves_to_its_own_tolerance()
    {
        var a = KernelOf(N, ridge: 0.5);
        var result = SystemSolver.Solve<float>(a.ToDataMatrix<float>(), [.. Side.Select(x => (float)x)]);
        Assert.True(result.Converged && result.Passes < 30);
        Near.Equal(Side.ToVec(), (a * result.Solution.Select(x => (double)x).ToArray().ToVec()).ToArray(), 1.1e-4);
    }

    [Theory]
    [InlineData(1e-60, 1)]
    [InlineData(1e60, 1)]
    [InlineData(1, 1e3)]
    public void The_scale_of_the_variables_hardly_matters(double scale, double spread)
    {
        var units = Mat.Build.DenseDiagonal(N, N, i => scale * Math.Pow(spread, i % 7 / 6.0));
        var result = SystemSolver.Solve<double>(Stored(units * Kernel * units), (units * Side.ToVec()).ToArray());
        Assert.True(result.Converged && result.Passes < 1.5 * SystemSolver.Solve<double>(Stored(Kernel), Side).Passes);
    }

    [Theory]
    [InlineData(20)]
    [InlineData(150)]
    public void A_singular_matrix_is_solved_if_it_can_be_and_else_reports_its_true_residual(int rank)
    {
        var factor = Rig.Gaussian(N, rank, 1);
        var a = factor.TransposeAndMultiply(factor);
        double[] b = (a * Side.ToVec()).ToArray();
        Near.Equal(b.ToVec(), (a * DenseSystemSolver.Solve<double>(Stored(a), b).Solution.ToVec()).ToArray(), 1e-8);

        var hopeless = SystemSolver.Solve<double>(Stored(a), Side, new() { MaxPasses = 60 });
        Assert.False(hopeless.Converged);
        Near.Equal(ResidualOf(a, hopeless), hopeless.Residual, 1e-6);
    }

    [Theory]
    [InlineData("one negative diagonal entry")]
    [InlineData("one negative eigenvalue")]
    [InlineData("asymmetric")]
    [InlineData("one asymmetric pair")]
    public void Any_other_matrix_is_handed_over(string kind)
    {
        var a = Mat.Build.Dense(N, N, (i, j) => kind switch
        {
            "one negative diagonal entry" => i != j ? 0.001 : i == 5 ? -1 : 1,
            "one negative eigenvalue" => i == j ? 1 : -2.0 / N,
            "asymmetric" => i == j ? 1 : j == i + 1 ? 0.4 : 0,
            _ => i == j ? 1 : (i, j) == (3, 300) ? 0.9 : (i, j) == (300, 3) ? -0.9 : 0,
        });
        Assert.Equal(SolverStatus.NotPositiveDefinite, DenseSystemSolver.Solve<double>(Stored(a), Side).Status);
        var result = SystemSolver.Solve<double>(Stored(a), Side);
        Assert.True(result.Converged);
        Near.Equal(a.Solve(Side.ToVec()), result.Solution, 1e-6);
    }

    [Fact]
    public void A_run_that_ends_early_reports_its_true_residual_even_if_the_matrix_is_slightly_asymmetric()
    {
        var a = Kernel.Clone();
        a[3, 300] += 1e-5;
        var early = SystemSolver.Solve<double>(Stored(a), Side, new() { MaxPasses = 12 });
        Assert.Equal(SolverStatus.PassLimit, early.Status);
        Near.Equal(ResidualOf(a, early), early.Residual, 1e-8);

        var whole = SystemSolver.Solve<double>(Stored(a), Side);
        Assert.True(whole.Converged && whole.Restarts == 0 && ResidualOf(a, whole) <= 1e-8);
    }

    [Fact]
    public void A_tolerance_of_zero_ends_soon_at_the_limit_of_precision()
    {
        var a = KernelOf(N, ridge: 1);
        var result = SystemSolver.Solve<double>(Stored(a), Side, new() { Tolerance = 0 });
        Assert.Equal(SolverStatus.PrecisionLimit, result.Status);
        Assert.True(result.Passes < 100 && ResidualOf(a, result) < 1e-14);
    }

    [Fact]
    public void A_cancelled_run_computes_few_more_entries()
    {
        using var source = new CancellationTokenSource();
        int entries = 0;
        var matrix = FunctionMatrix.FromEntries(N, N, (i, j) =>
        {
            if (++entries == 3 * N * N)
                source.Cancel();

            return Kernel[i, j];
        });
        var result = SystemSolver.Solve(matrix, Side, new() { Threads = 1, CancellationToken = source.Token });
        Assert.Equal(SolverStatus.Cancelled, result.Status);
        Assert.InRange(entries, 3 * N * N, 3.5 * N * N);
        Near.Equal(ResidualOf(Kernel, result), result.Residual, 1e-8);
    }

    [Fact]
    public void A_slow_run_gets_larger_factors_within_a_fifth_of_the_matrix()
    {
        const int Rows = 16_000;
        BlockPlan After(double fall)
        {
            var plan = new BlockPlan(Rows, isComputed: false, sizeof(double), 2.5e9);
            for (double excess = 1e6; excess > 1; excess *= fall)
                plan.Observe(excess * excess, excess);

            return plan;
        }

        var (quick, slow) = (After(0.3), After(0.99));
        Assert.Equal(BlockPlan.FirstPartitions, quick.Partitions);
        Assert.True(slow.Size > 2 * quick.Size);
        Assert.True((8.0 * Rows * slow.Rank) + (2.0 * Rows * slow.Size * slow.Partitions) + (8.0 * slow.Size * slow.Size) < 8.0 * Rows * Rows / 5);
    }

    [Fact]
    public void A_function_matrix_of_any_shape_multiplies_and_solves()
    {
        var (a, x) = (Rig.Gaussian(70, 300, 1), Rig.Gaussian(300, 1, 2).Column(0));
        var matrix = FunctionMatrix.FromEntries(70, 300, a.At);
        double[] b = new double[70];
        matrix.Multiply(x.ToArray(), b);
        Near.Equal(a * x, b, 1e-13);
        Near.Equal(a.Row(3) * a.Row(3), matrix.SquaredRowNorm(3), 1e-13);
        Near.Equal(a.PseudoInverse() * b.ToVec(), SystemSolver.Solve(matrix, b).Solution, 1e-6);
    }

    [Fact]
    public void Bad_input_is_refused_with_its_cause()
    {
        var holed = FunctionMatrix.FromEntries(N, N, (i, j) => (i, j) == (7, 350) ? double.NaN : Kernel[i, j]);
        Assert.Contains("row 7, column 350 is NaN", Assert.Throws<ArgumentException>(() => SystemSolver.Solve(holed, Side)).Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => ((IMatrixBlocks<double>)Stored(Kernel)).CopyBlock([0], [N], new double[1]));
        Assert.Contains("SystemSolver takes any", Assert.Throws<ArgumentException>(() => DenseSystemSolver.Solve<double>(Kernel.ToDataMatrix<double>(sparse: true), Side)).Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => new SystemSolver.Options { Nu = 0.5 });
    }

    private static DataMatrix<double> Stored(Mat matrix) => matrix.ToDataMatrix<double>();

    private static double ResidualOf(Mat a, SystemResult<double> result) => (Side.ToVec() - (a * result.Solution.ToVec())).L2Norm() / Side.ToVec().L2Norm();

    private static Mat KernelOf(int size, double ridge)
    {
        double[][] points = Rig.Gaussian(size, 4, 1).ToRowArrays();
        return Mat.Build.Dense(size, size, (i, j) => Math.Exp(-MathNet.Numerics.Distance.SSD(points[i], points[j]) / 4) + (i == j ? ridge : 0));
    }

    private static List<Vec> Points(Action<Func<SolverProgress, ReadOnlySpan<double>, bool>> run)
    {
        List<Vec> points = [];
        run((_, point) =>
        {
            points.Add(point.ToVec());
            return true;
        });
        return points;
    }

    [Component(Slot.Sketch, typeof(Thirds<>), "three runs of four coordinates", Tasks = SolverTasks.Solve)]
    [AttributeUsage(AttributeTargets.Class)]
    internal sealed class ThirdsAttribute : Attribute;

    internal struct Thirds<T> : IPartitionSketch
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        public readonly int Round => 0;

        public readonly int BlockCount => 3;

        public readonly int BlockSize => 4;

        public int BlockIndex { readonly get; private set; }

        public readonly ReadOnlySpan<int> Coordinates => Enumerable.Range(4 * BlockIndex, 4).ToArray();

        [Hook(Stage.Initialize)]
        public readonly void Initialize(ref SolverState<T> state) => state.UseEpochs(BlockCount, 100);

        [Hook(Stage.Schedule)]
        public void Next(ref SolverState<T> state) => BlockIndex = state.StepsInEpoch - 1;
    }

    [Solver, Thirds, BlockProjection]
    private static partial class ByThirds;

    [Solver, PivotedDeflation]
    private static partial class Deflated;

    [Solver, ConjugateMomentum]
    private static partial class WithMomentum;
}
