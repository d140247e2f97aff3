using System.Numerics;

namespace Composable.Tests.Extending;

public partial class DeflationTests
{
    private const int N = 250;

    private static readonly Mat Matrix = Rig.PositiveDefinite(N, 1);
    private static readonly double[] Side = Rig.Gaussian(N, 1, 2).ToColumnMajorArray();

    /// <summary>A few, one of them twice, and then more than are looked at together, of which some are pivots by then.</summary>
    private static readonly int[][] Offers = [[249, 3, 120, 3], [.. Enumerable.Range(0, 210)]];

    [Fact]
    public void The_projection_satisfies_the_equations_of_a_users_pivots()
    {
        List<Vec> points = [];
        bool Keep(SolverProgress progress, ReadOnlySpan<double> point)
        {
            points.Add(point.ToVec());
            return true;
        }

        var result = ByLandmarks.Solve<double>(Matrix.ToDataMatrix<double>(), Side, new() { SketchSize = 1, PointObserver = Keep });
        int[] Solved(int epoch) => [.. Enumerable.Range(0, N).Where(i => Math.Abs(Side[i] - (Matrix.Row(i) * points[epoch])) < 1e-10)];
        Assert.Equal([3, 120, 249], Solved(1));
        Assert.Equal([.. Offers[1], 249], Solved(2));
        Assert.True(result.Converged);
        Near.Equal(Matrix.Solve(Side.ToVec()), result.Solution, 1e-6);
    }

    [Fact]
    public void The_part_gives_the_schur_complement_of_its_pivots()
    {
        var matrix = FunctionMatrix.FromEntries(N, N, Matrix.At);
        var state = new SolverState<double>(matrix, Side, [], new SolverOptions());
        var part = new LowRankPart<double>(ref state, matrix);
        Assert.Equal(3, part.Add(ref state, Offers[0]));
        Assert.Equal(100, part.Add(ref state, Offers[1], maxPivots: 100));

        int[] pivots = [.. part.Pivots], others = [240, 230];
        static Mat Block(int[] rows, int[] columns) => Mat.Build.Dense(rows.Length, columns.Length, (i, j) => Matrix[rows[i], columns[j]]);
        var (across, inverse) = (Block(others, pivots), Block(pivots, pivots).Inverse());
        var complement = Block(others, others) - (across * inverse * across.Transpose());
        double[] square = Block(others, others).ToRowMajorArray(), atPivots = Side[..pivots.Length], residual = [0, 0];
        part.SubtractFrom(square, others);
        part.Reduce(residual, others, [.. atPivots]);
        Near.Equal(complement.Row(0), square[..2], 1e-10);
        Near.Equal(complement[1, 1], part.Unexplained[230], 1e-10);
        Near.Equal(-(across * inverse * atPivots.ToVec()), residual, 1e-10);

        var move = inverse * atPivots.ToVec();
        part.Solve(atPivots);
        Near.Equal(move, atPivots, 1e-10);
        Assert.Contains("one is 250", Assert.Throws<ArgumentOutOfRangeException>(() => part.SubtractFrom(square, [0, N])).Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => part.Solve(residual));
        state.Dispose();
    }

    [Theory]
    [InlineData(50, 50)]
    [InlineData(0, 15)]
    public void The_partition_takes_the_size_that_any_projection_asks_for_or_else_its_own(int asked, int expected)
    {
        var matrix = FunctionMatrix.FromEntries(N, N, Matrix.At);
        var state = new SolverState<double>(matrix, Side, [], new SolverOptions());
        var sketch = new PartitionSketch<double>(size: 0);
        sketch.Initialize(ref state, ref matrix);
        state.Shared<BlockNote>() = new() { BlockSize = asked };
        sketch.Prepare(ref state);
        Assert.Equal(expected, sketch.BlockSize);
        Assert.InRange(sketch.Coordinates.Length, expected - 1, expected);
        state.Dispose();
    }

    [Component(Slot.Deflation, typeof(Landmarks<>), "given pivots", Tasks = SolverTasks.Solve)]
    [AttributeUsage(AttributeTargets.Class)]
    internal sealed class LandmarksAttribute : Attribute;

    [Requires(typeof(IBlockProjection<>), "nothing else uses the pivots")]
    internal struct Landmarks<T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private LowRankPart<T> _part;
        private int _offered;

        [Hook(Stage.Initialize)]
        public void Initialize<TMatrix>(ref SolverState<T> state, ref TMatrix matrix)
            where TMatrix : ILinearOperator<T>
        {
            state.TryGetCapability(ref matrix, out IMatrixBlocks<T>? blocks);
            _part = new LowRankPart<T>(ref state, blocks!);
            state.Share(_part);
        }

        [Hook(Stage.Prepare)]
        public void Grow(ref SolverState<T> state)
        {
            if (_offered < Offers.Length)
                _part.Add(ref state, Offers[_offered++]);
        }
    }

    [Solver, Landmarks]
    private static partial class ByLandmarks;
}
