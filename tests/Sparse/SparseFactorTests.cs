namespace Composable.Tests.Sparse;

public class SparseFactorTests
{
    [Fact]
    public void Random_definite_matrices_have_the_dense_solution_and_inverse() => Property.ForSeeds(seed =>
    {
        var entries = Patterns.Random(seed, _ => 1);
        Assert.Equal(Complete(entries.Size, 0, 0), Check(entries, PivotRule.Positive));
    }, 60);

    [Fact]
    public void Random_indefinite_matrices_have_those_and_their_inertia() => Property.ForSeeds(seed =>
    {
        var entries = Patterns.Random(seed, i => i % 3 == 0 ? -1 : 1);
        int negative = (entries.Size + 2) / 3;
        Assert.Equal(Complete(entries.Size - negative, negative, 0), Check(entries, PivotRule.Indefinite));
        Assert.Equal(FactorStatus.Failed, new SparseFactor(entries.Analyse()).Factor(entries.Values, [], PivotRule.Positive).Status);
    }, 30);

    [RealDataTheory]
    [InlineData("494_bus")]
    [InlineData("1138_bus")]
    [InlineData("bcsstk01")]
    [InlineData("bcsstk08")]
    [InlineData("gr_30_30")]
    [InlineData("nos4")]
    public void Real_matrices_have_the_dense_solution(string name)
    {
        var matrix = MatrixMarket.Load<double>(RealData.PathOf($"mtx/{name}.mtx")).ToMat();
        var entries = Entries.Of(matrix);
        var factor = new SparseFactor(entries.Analyse());
        factor.Factor(entries.Values, [], PivotRule.Positive);
        double[] dense = matrix.ToColumnMajorArray(), expected = Patterns.Wave(entries.Size), actual = [.. expected];
        Assert.True(Cholesky.TryFactor<double>(dense, entries.Size));
        Cholesky.Solve<double>(dense, expected);
        factor.Solve(actual);
        Near.Equal(expected.ToVec(), actual, 1e-8);
    }

    [Fact]
    public void A_jacobian_gives_the_dense_products_and_normal_equations() => Property.ForSeeds(seed =>
    {
        var jacobian = new SparseJacobian(Patterns.Jacobian(seed));
        var dense = jacobian.Matrix.ToMat();
        double[] x = Patterns.Wave(dense.ColumnCount), u = new double[dense.RowCount], back = new double[x.Length], squares = new double[x.Length];
        jacobian.Multiply(x, u);
        jacobian.MultiplyTransposed(u, back, squares);
        var normal = dense.TransposeThisAndMultiply(dense);
        Near.Equal(dense * x.ToVec(), u);
        Near.Equal(normal * x.ToVec(), back);
        Near.Equal(normal.Diagonal(), squares);

        // Every fifth variable is taken out.
        double[] shift = [.. x.Select((_, j) => j % 5 == 4 ? double.PositiveInfinity : 0.1 + (0.01 * j))];
        var kept = Mat.Build.DenseDiagonal(x.Length, x.Length, j => j % 5 == 4 ? 0 : 1);
        var shifted = (kept * normal * kept) + Mat.Build.DenseDiagonal(x.Length, x.Length, j => Math.Min(shift[j], 1e3));
        var factor = new SparseFactor(new SparseAnalysis(jacobian));
        Assert.Equal(Complete(x.Length - (x.Length / 5), 0, 0), factor.Factor(jacobian, null, shift, PivotRule.Positive));
        var expected = shifted.Solve(kept * x.ToVec());
        factor.Solve(x);
        Near.Equal(expected, x);
    }, 60);

    [Fact]
    public void A_dependent_constraint_is_a_tiny_pivot_though_its_diagonal_is_zero()
    {
        // The three multipliers are dense rows, so they come last. The third is 0.1 times the first plus 0.7 times the second.
        const int Size = 400;
        var links = (from k in Enumerable.Range(0, 3) from j in Enumerable.Range(0, Size) select (Row: Size + k, Column: j)).ToList();
        double Slope(int k, int j) => k == 0 ? Math.Sin(j) : k == 1 ? Math.Cos(j) : (0.1 * Math.Sin(j)) + (0.7 * Math.Cos(j));
        var factor = new SparseFactor(new SparseAnalysis(Size + 3, [.. links.Select(l => l.Row)], [.. links.Select(l => l.Column)]));
        double[] values = [.. links.Select(l => Slope(l.Row - Size, l.Column))], shift = [.. Enumerable.Repeat(3.0, Size), 0, 0, 0];
        Assert.Equal(Complete(Size, 2, 1), factor.Factor(values, shift, PivotRule.Indefinite));
        Assert.Single(Enumerable.Range(Size, 3), k => factor.Pivot(k) == 0);
    }

    [Fact]
    public void A_free_gauge_drops_one_variable_and_the_rest_solve_the_system()
    {
        var grid = Patterns.Grid(9, 2).ToMat().Map(value => -Math.Abs(value));
        grid.SetDiagonal(grid.Diagonal() - grid.RowSums());
        var entries = Entries.Of(grid);
        var factor = new SparseFactor(entries.Analyse());
        Assert.Equal(Complete(80, 0, 1), factor.Factor(entries.Values, [], PivotRule.Semidefinite));
        var side = grid * Patterns.Wave(81).ToVec();
        double[] solution = side.ToArray();
        factor.Solve(solution);
        Near.Equal(side, (grid * solution.ToVec()).ToArray());
    }

    [Theory]
    [InlineData(90, 2)]
    [InlineData(14, 3)]
    [InlineData(20_000, 1)]
    public void Large_grids_are_solved_to_the_same_bits_on_any_threads_without_allocating(int side, int dimensions)
    {
        var entries = Patterns.Grid(side, dimensions);
        var factor = new SparseFactor(entries.Analyse());
        (double[], long) Solve(int threads)
        {
            using var limit = new ThreadLimit(threads);
            double[] x = Patterns.Wave(entries.Size);
            long before = GC.GetAllocatedBytesForCurrentThread();
            factor.Factor(entries.Values, [], PivotRule.Positive);
            factor.Solve(x);
            return (x, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        var (solution, _) = Solve(4);
        Assert.Equal(solution, Solve(2).Item1);
        Assert.Equal((solution, 0), Solve(1), (a, b) => a.Item1.SequenceEqual(b.Item1) && a.Item2 == b.Item2);
        double[] product = new double[entries.Size];
        foreach (var (i, j, value) in entries.Rows.Zip(entries.Columns, entries.Values))
        {
            product[i] += value * solution[j];
            product[j] += i == j ? 0 : value * solution[i];
        }

        Assert.InRange((Patterns.Wave(entries.Size).ToVec() - product.ToVec()).InfinityNorm(), 0, 1e-12);
    }

    [Fact]
    public void The_order_keeps_the_factor_sparse()
    {
        // In their own order, the grid has a band of 100 and the arrow is dense.
        var arrow = Patterns.Dominant(5000, [.. Enumerable.Range(1, 4999).SelectMany(j => new[] { (0, j), (j - 1, j) })], new Random(1), _ => 1);
        Assert.InRange(Patterns.Grid(100, 2).Analyse().FactorLength, 10_000, 40 * 10_000);
        Assert.InRange(arrow.Analyse().FactorLength, 5000, 20 * 5000);
    }

    [Fact]
    public void A_factor_that_cannot_fit_is_known_and_refused_before_it_is_allocated()
    {
        const int Size = 300_000;
        var random = new Random(1);
        int[] Ends() => [.. Enumerable.Range(0, 4 * Size).Select(_ => random.Next(Size))];
        var analysis = new SparseAnalysis(Size, Ends(), Ends(), maxFlops: 1);
        Assert.True(analysis.FactorLength > int.MaxValue);
        Assert.Throws<InsufficientMemoryException>(() => new SparseFactor(analysis));
    }

    [Fact]
    public void An_interrupted_or_failed_factorisation_leaves_no_factor()
    {
        var entries = Patterns.Grid(40, 2);
        var factor = new SparseFactor(entries.Analyse());
        Interruption[] reasons = [new(TimeSpan.Zero, default), new(null, new CancellationToken(canceled: true))];
        Assert.All(reasons, reason => Assert.Equal(FactorStatus.Interrupted, factor.Factor(entries.Values, [], PivotRule.Positive, reason).Status));
        Assert.Throws<InvalidOperationException>(() => factor.Solve(new double[entries.Size]));
        Assert.Equal(FactorStatus.Failed, factor.Factor([double.NaN, .. entries.Values[1..]], [], PivotRule.Semidefinite).Status);
        Assert.Equal(FactorStatus.Complete, factor.Factor(entries.Values, [], PivotRule.Positive).Status);
    }

    [Fact]
    public void Bad_patterns_are_refused_and_an_empty_one_is_not()
    {
        Assert.Contains("Entry 1 is at (2, 0)", Assert.Throws<ArgumentException>(() => new SparseAnalysis(2, [0, 2], [0, 0])).Message);
        Assert.Throws<ArgumentException>(() => new SparseAnalysis(2, [0], []));
        Assert.Throws<ArgumentException>(() => new SparseFactor(new SparseAnalysis(2, [0], [0])).Factor([1, 2], [], PivotRule.Positive));
        Assert.Equal(default, new SparseFactor(new SparseAnalysis(0, [], [])).Factor([], [], PivotRule.Positive));
    }

    private static PivotCounts Complete(int positive, int negative, int dropped) =>
        new() { Status = FactorStatus.Complete, Positive = positive, Negative = negative, Dropped = dropped };

    private static PivotCounts Check(Entries entries, PivotRule rule)
    {
        var factor = new SparseFactor(entries.Analyse());
        var pivots = factor.Factor(entries.Values, [], rule);
        var inverse = entries.ToMat().Inverse();
        double[] x = Patterns.Wave(entries.Size);
        var expected = inverse * x.ToVec();
        factor.Solve(x);
        Near.Equal(expected, x);
        Assert.True(factor.TryFindInverseDiagonal(x));
        Near.Equal(inverse.Diagonal(), x);
        return pivots;
    }
}
