namespace Composable.Tests.Systems;

public partial class SystemTests
{
    private static readonly Mat Definite = Rig.PositiveDefinite(12, 1);

    [Theory]
    [InlineData(SystemNorm.Energy, true)]
    [InlineData(SystemNorm.Energy, false)]
    [InlineData(SystemNorm.Euclidean, true)]
    [InlineData(SystemNorm.Euclidean, false)]
    public void One_step_is_the_projection_of_equation_5(SystemNorm norm, bool picksRows)
    {
        var (b, start) = (Rig.Gaussian(12, 1, 2).Column(0), Rig.Gaussian(12, 1, 3).Column(0));
        var matrix = Definite.ToDataMatrix<double>(sparse: true);
        var state = new SolverState<double>(matrix, b.ToArray(), start.ToArray(), new());
        var projection = new SystemProjection<double>(norm, 0);
        state.UseSketch(3);
        if (picksRows)
            projection.PickRows();

        projection.Initialize(ref state, ref matrix);
        var sketch = picksRows ? Mat.Build.Dense(12, 3, (i, j) => i == (4 * j) + 1 ? 1 : 0) : Rig.Gaussian(12, 3, 4);
        ((ReadOnlySpan<int>)[1, 5, 9]).CopyTo(state.Sketch.Coordinates);
        sketch.ToColumnMajorArray().CopyTo(state.Sketch.Directions);
        projection.Project(ref state);
        projection.Move(ref state);

        // The optimality conditions of: minimise ‖x − start‖² in the norm of B, subject to SᵀAx = Sᵀb.
        var (weight, equations) = (norm == SystemNorm.Energy ? Definite : Mat.Build.DenseIdentity(12), sketch.Transpose() * Definite);
        var conditions = weight.Append(equations.Transpose()).Stack(equations.Append(Mat.Build.Dense(3, 3)));
        Near.Equal(conditions.Solve(Vec.Build.DenseOfArray([.. weight * start, .. sketch.Transpose() * b])).SubVector(0, 12), state.Point);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void One_inversion_step_is_the_projection_of_equation_19(bool symmetric)
    {
        const int N = 5;
        Mat a = Rig.PositiveDefinite(N, 1), start = Rig.PositiveDefinite(N, 2), sketch = Rig.Gaussian(N, 2, 3), identity = Mat.Build.DenseIdentity(N);
        var matrix = a.ToDataMatrix<double>();
        var state = new SolverState<double>(matrix, start.ToRowMajorArray(), new());
        var projection = new InverseProjection<double>(symmetric, 0);
        state.UseSketch(2);
        projection.Initialize(ref state, ref matrix);
        sketch.ToColumnMajorArray().CopyTo(state.Sketch.Directions);
        projection.Project(ref state);
        projection.Move(ref state);

        // As a least-norm problem in the n² entries, in the norm of A ⊗ A.
        var (equations, wanted) = ((sketch.Transpose() * a).KroneckerProduct(identity), sketch.Transpose().ToRowMajorArray());
        if (symmetric)
            (equations, wanted) = (equations.Stack(Mat.Build.Dense(N * N, N * N, (i, j) => (i == j ? 1 : 0) - (j == (i % N * N) + (i / N) ? 1 : 0))), [.. wanted, .. new double[N * N]]);

        var (x, spread) = (start.ToRowMajorArray().ToVec(), a.KroneckerProduct(a).Inverse() * equations.Transpose());
        Near.Equal(x + (spread * (equations * spread).PseudoInverse() * (wanted.ToVec() - (equations * x))), state.Point, 1e-7);
    }

    [Fact]
    public void A_rank_deficient_system_gives_the_solution_closest_to_the_start_with_every_sketch_and_operator()
    {
        var a = Rig.Gaussian(20, 4, 1) * Rig.Gaussian(4, 9, 2);
        var (sides, start) = (a * Rig.Gaussian(9, 2, 3), Rig.Gaussian(9, 2, 4));
        double[] b = sides.ToColumnMajorArray(), x = start.ToColumnMajorArray();
        foreach (var matrix in (ILinearOperator<double>[])[a.ToDataMatrix<double>(), a.ToDataMatrix<double>(sparse: true), new Operator(a)])
        {
            Assert.All(
                [SystemSolver.Solve(matrix, b, start: x), PlainSystemSolver.Solve(matrix, b, new() { SketchSize = 7 }, x), ByGaussian.Solve(matrix, b, start: x), ByHadamard.Solve(matrix, b, start: x), ByNorms.Solve(matrix, b, start: x)],
                result =>
                {
                    Assert.True(result.Converged);
                    Near.Equal(start + (a.PseudoInverse() * (sides - (a * start))), Rig.Columns(result.Solution, 9), 1e-6);
                });
        }
    }

    [Fact]
    public void Float_solves_to_its_own_tolerance() =>
        Near.Equal(Vec.Build.Dense(12, 1.0), [.. SystemSolver.Solve<float>(Definite.ToDataMatrix<float>(), [.. Definite.RowSums().Select(x => (float)x)]).Solution.Select(x => (double)x)], 1e-2);

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void An_indefinite_matrix_is_solved_in_the_euclidean_norm_and_never_inverted(int block)
    {
        // Its diagonal is positive, so single coordinates alone would not show it.
        var a = Mat.Build.Dense(12, 12, (i, j) => i == j ? 1 : -0.2);
        var (matrix, b) = (a.ToDataMatrix<double>(), Rig.Gaussian(12, 1, 1).Column(0));
        Near.Equal(a.Solve(b), SystemSolver.Solve<double>(matrix, b.ToArray(), new() { SketchSize = block }).Solution, 1e-6);
        Assert.Equal(SolverStatus.NotPositiveDefinite, SystemSolver.Solve<double>(matrix, b.ToArray(), new() { SketchSize = block, Norm = SystemNorm.Energy }).Status);
        Assert.Equal(SolverStatus.NotPositiveDefinite, Inverter.Invert(matrix, new() { SketchSize = block }).Status);
    }

    [Fact]
    public void An_inconsistent_system_stalls_with_its_true_residual()
    {
        var (a, b) = (Rig.Gaussian(30, 5, 1), Rig.Gaussian(30, 1, 2).Column(0));
        var result = SystemSolver.Solve<double>(a.ToDataMatrix<double>(), b.ToArray());
        Assert.Equal(SolverStatus.Stalled, result.Status);
        Near.Equal(((a * result.Solution.ToVec()) - b).L2Norm() / b.L2Norm(), result.Residual, 1e-12);
    }

    [Fact]
    public void Parameters_that_diverge_are_backed_off_from() => Property.ForSeeds(seed =>
    {
        var a = Rig.PositiveDefinite(30, seed);
        var options = new SystemSolver.Options { Mu = 1e-5, Nu = 1, SketchSize = 2, Seed = seed };
        Assert.False(SystemSolver.Solve<double>(a.ToDataMatrix<double>(), a.RowSums().ToArray(), options with { Monitored = false }).Converged);
        Assert.True(SystemSolver.Solve<double>(a.ToDataMatrix<double>(), a.RowSums().ToArray(), options).Converged);
    }, count: 5);

    [Fact]
    public void An_earlier_inverse_is_a_head_start()
    {
        double[] earlier = Inverter.Invert(Definite.ToDataMatrix<double>()).Solution;
        Near.Equal(Definite.Inverse(), Mat.Build.DenseOfRowMajor(12, 12, earlier), 1e-7);
        var changed = (Definite + (0.01 * Mat.Build.DenseIdentity(12))).ToDataMatrix<double>();
        Assert.True(Inverter.Invert(changed, new() { MaxIterations = 5 }, earlier).Residual < 0.05 * Inverter.Invert(changed, new() { MaxIterations = 5 }).Residual);
    }

    [Fact]
    public void Equation_16_reads_the_trace_and_the_least_diagonal_entry() =>
        Assert.Equal(new AccelerationParameters(0.1, 5), AccelerationParameters.FromSmallestEigenvalue(DataMatrix.Dense(new double[,] { { 2, 1 }, { 1, 8 } }), 1));

    [RealDataTheory]
    [InlineData("nos4", 3)]
    [InlineData("gr_30_30", 3)]
    [InlineData("bcsstk01", 1)]
    [InlineData("ash219", 1)]
    public void Real_systems_converge_and_acceleration_saves_iterations(string name, int saving)
    {
        var matrix = MatrixMarket.Load<double>(RealData.PathOf($"mtx/{name}.mtx"));
        var (a, b) = (matrix.ToMat(), matrix.ToMat().RowSums());
        var (fast, plain) = (SystemSolver.Solve<double>(matrix, b.ToArray()), PlainSystemSolver.Solve<double>(matrix, b.ToArray()));
        Assert.All([fast, plain], result => Near.Equal(b, (a * result.Solution.ToVec()).ToArray(), 1e-8));
        Assert.True(saving * fast.Iterations <= plain.Iterations);
    }

    [RealDataFact]
    public void The_inverse_of_nos4_is_the_direct_one()
    {
        var matrix = MatrixMarket.Load<double>(RealData.PathOf("mtx/nos4.mtx"));
        Near.Equal(matrix.ToMat().Inverse(), Mat.Build.DenseOfRowMajor(100, 100, Inverter.Invert(matrix).Solution), 1e-7);
    }

    private sealed class Operator(Mat matrix) : ILinearOperator<double>
    {
        public int Rows => matrix.RowCount;

        public int Columns => matrix.ColumnCount;

        public void Multiply(ReadOnlySpan<double> vector, Span<double> product) => (matrix * vector.ToVec()).ToArray().CopyTo(product);

        public void MultiplyTransposed(ReadOnlySpan<double> vector, Span<double> product) => (vector.ToVec() * matrix).ToArray().CopyTo(product);
    }

    [Solver, GaussianSketch(Size = 2), Accelerated]
    private static partial class ByGaussian;

    [Solver, WalshHadamardSketch(Size = 3), SystemProjection]
    private static partial class ByHadamard;

    [Solver, WeightedCoordinateSketch(Size = 1)]
    private static partial class ByNorms;
}
