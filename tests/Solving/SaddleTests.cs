namespace Composable.Tests.Solving;

/// <summary>Starts whose symmetry no gradient breaks.</summary>
public partial class SaddleTests
{
    [Theory]
    [InlineData(2, 1)]
    [InlineData(3, -2)]
    [InlineData(4, 1)]
    public void A_product_leaves_zeros(int factors, double target) =>
        AssertReaches(0, new Product(factors, target).Fit(new double[factors]));

    [Theory]
    [InlineData(6, 2, 0, false)]
    [InlineData(6, 2, 0, true)]
    [InlineData(20, 3, 0.1, false)]
    [InlineData(60, 4, 0, false)]
    public void A_factorisation_gets_its_whole_rank_from_equal_values(int size, int rank, double start, bool isBounded)
    {
        var left = Rig.Gaussian(size, rank, 1).Map(entry => isBounded ? Math.Abs(entry) : entry);
        var right = Rig.Gaussian(rank, size, 2).Map(entry => isBounded ? Math.Abs(entry) : entry);
        var model = new Factors((left * right).ToRowMajorArray(), size, rank);
        var options = new SolverOptions { Bounds = isBounded ? new Bounds(0, double.PositiveInfinity) : null };
        AssertReaches(0, model.Fit([.. Enumerable.Repeat(start, model.Dimension)], options));
    }

    [Fact]
    public void Two_like_terms_are_told_apart()
    {
        double[] times = [.. Enumerable.Range(0, 50).Select(i => 0.1 * i)];
        var result = new TwoDecays(times, [.. times.Select(t => (2 * Math.Exp(-3 * t)) + Math.Exp(-0.4 * t))]).Fit([1.0, 1, 1, 1]);
        AssertReaches(0, result);
        Assert.Equal(0.4, Math.Min(result.Point[1], result.Point[3]), 1e-6);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(2000)]
    public void A_saddle_among_many_stiffer_variables_is_left(int dimension) =>
        AssertReaches(-0.5, new HiddenPair(dimension).Fit([.. Enumerable.Repeat(1.0, dimension - 2), 0, 0]));

    [Theory]
    [InlineData(0.55)]
    [InlineData(3)]
    public void A_saddle_with_a_regular_Jacobian_is_left(double depth)
    {
        // The squares v² + (v² − depth)² are least at v² = depth − ½.
        for (int seed = 0; seed < 50; seed++)
            AssertReaches((depth - 0.25) / 3, new TurnedWell(depth, 0.1 * seed).Fit([0.0, 0], new() { Seed = seed }));
    }

    [Fact]
    public void A_budget_that_ends_before_the_saddle_is_left_is_no_success()
    {
        for (int passes = 1; passes < 60; passes++)
        {
            var result = new Product(2, 1).Fit([0.0, 0], new() { MaxPasses = passes });
            Assert.True(result.Status == SolverStatus.PassLimit || result.Value < 1e-9, result.ToString());
        }
    }

    private static void AssertReaches(double least, SolverResult<double> result)
    {
        Assert.True(result.Converged, result.ToString());
        Assert.Equal(least, result.Value, 1e-9);
    }

    [Objective]
    private readonly partial struct Product(int factors, double target)
    {
        public int Dimension => factors;

        public double Value(ReadOnlySpan<double> x)
        {
            double product = 1;
            foreach (double factor in x)
                product *= factor;

            return Math.Pow(product - target, 2);
        }
    }

    [FiniteSum]
    private readonly partial struct Factors(double[] entries, int size, int rank)
    {
        public int Rows => entries.Length;

        public int Dimension => 2 * size * rank;

        public double Term(ReadOnlySpan<double> x, int row)
        {
            double sum = 0;
            for (int k = 0; k < rank; k++)
                sum += x[(row / size * rank) + k] * x[((size + (row % size)) * rank) + k];

            return Math.Pow(sum - entries[row], 2);
        }
    }

    [LeastSquares]
    private readonly partial struct TwoDecays(double[] times, double[] levels)
    {
        public int Rows => times.Length;

        public int Dimension => 4;

        public double Residual(ReadOnlySpan<double> x, int row) =>
            (x[0] * Math.Exp(-x[1] * times[row])) + (x[2] * Math.Exp(-x[3] * times[row])) - levels[row];
    }

    [Objective]
    private readonly partial struct HiddenPair(int dimension)
    {
        public int Dimension => dimension;

        public double Value(ReadOnlySpan<double> x)
        {
            double sum = 0;
            for (int j = 0; j < dimension - 2; j++)
                sum += (1 + j) * x[j] * x[j];

            return sum + (2 * x[^1] * x[^2]) + Math.Pow(x[^1], 4) + Math.Pow(x[^2], 4);
        }
    }

    [LeastSquares]
    private readonly partial struct TurnedWell(double depth, double angle)
    {
        public int Rows => 3;

        public int Dimension => 2;

        public double Residual(ReadOnlySpan<double> x, int row)
        {
            double u = (Math.Cos(angle) * x[0]) + (Math.Sin(angle) * x[1]), v = (Math.Cos(angle) * x[1]) - (Math.Sin(angle) * x[0]);
            return row == 0 ? 100 * u : row == 1 ? v : (v * v) - depth;
        }
    }
}
