namespace Composable.Tests.Distributed;

/// <summary>What each of three ranks checks, against the same model with all its rows in one process.</summary>
internal static class SpreadSumJob
{
    /// <summary>The middle rank has no rows, and the last has most.</summary>
    private static readonly int[] FirstRows = [0, 1000, 1000, 6000];

    public static void Run()
    {
        using var world = MpiWorld.Start();
        try
        {
            Check(world);
        }
        catch (Exception fault)
        {
            Console.Error.WriteLine(fault);
            world.Abort(1);
        }
    }

    private static void Check(MpiWorld world)
    {
        var all = new ChoiceTerms(FirstRows[^1], features: 4, correlation: 0.5, decades: 1) { L2 = 0.05 };
        var own = new Slice(all, FirstRows[world.Rank], FirstRows[world.Rank + 1]) { L2 = all.L2 };
        var spread = world.Sum(new BothPrecisions(own));
        Assert.Equal((all.Rows, new OwnModel<double>(all).RowCost), (spread.Rows, spread.RowCost));

        AssertSameDerivatives(all, spread, default);
        AssertSameDerivatives(all, spread, new([5999, 0, 999, 1000, 0], [0.1, 0.7, 0.2, 0.4, 0.3]));
        AssertSameDerivatives(all, spread, new([3, 4], [0.25, 2]));

        double[] start = new double[all.Dimension];
        AssertOptimal(all, spread.Fit(start));
        AssertOptimal(all, BlockPrevSolver.Minimize(spread, start));

        var single = world.Sum<float, OwnModel<float>>(new(own)).Fit(new float[all.Dimension]);
        Assert.InRange(all.Gap([.. single.Point.Select(entry => (double)entry)]), 0, 1e-5);

        var stopped = spread.Fit(start, new() { Observer = _ => world.Rank != 2 });
        Assert.Equal(SolverStatus.StoppedByObserver, stopped.Status);

        var none = Assert.Throws<ArgumentException>(() => world.Sum(new BothPrecisions(new Slice(all, 0, 0))));
        Assert.Contains("they have 0, 0, 0", none.Message, StringComparison.Ordinal);
        var unlike = Assert.Throws<ArgumentException>(() => world.Sum(new BothPrecisions(new ChoiceTerms(1, 2 + world.Rank, 0, 0))));
        Assert.Contains("they have 2, 3, 4", unlike.Message, StringComparison.Ordinal);
        Assert.Throws<ArgumentOutOfRangeException>(() => spread.Evaluate(start, new([all.Rows], [1]), new double[all.Dimension]));

        // A sum in one precision still gets the overload that adds objectives up.
        var whole = new OwnModel<double>(all);
        Near.Equal(3 * all.Value(start), world.Sum(whole).Evaluate(start, new double[all.Dimension]), 1e-12);
        Console.WriteLine($"Rank {world.Rank} agrees.");
    }

    private static void AssertOptimal(Terms all, SolverResult<double> result)
    {
        Assert.True(result.Converged, result.ToString());
        Assert.InRange(all.Gap(result.Point), 0, 1e-10);
        Near.Equal(all.Value(result.Point), result.Value, 1e-12);
    }

    private static void AssertSameDerivatives(Terms all, SpreadSum<double> spread, Batch<double> batch)
    {
        var whole = new OwnModel<double>(all);
        double[] point = [1, -0.5, 0.3, 0.2], directions = [1, 2, 3, 4, 0, -1, 0, 1];
        double[] expected = new double[4], actual = [double.NaN, 1, 1, 1];
        Near.Equal(whole.Evaluate(point, batch, expected), spread.Evaluate(point, batch, actual), 1e-12);
        Near.Equal(Vec.Build.Dense(expected), actual, 1e-12);

        double[] expectedProducts = new double[8], actualProducts = new double[8];
        whole.MultiplyHessian(point, batch, directions, expectedProducts);
        spread.MultiplyHessian(point, batch, directions, actualProducts);
        Near.Equal(Vec.Build.Dense(expectedProducts), actualProducts, 1e-7);
    }

    private sealed class Slice(Terms all, int first, int end) : Terms(end - first, all.Dimension)
    {
        public override double Add(ReadOnlySpan<double> x, int row, double weight, Span<double> gradient)
        {
            Assert.InRange(row, 0, Rows - 1);
            return all.Add(x, first + row, weight, gradient);
        }
    }

    private readonly struct BothPrecisions(Terms terms)
        : IFiniteSum<double>, IHessianProducts<double>, IFiniteSum<float>, IHessianProducts<float>, IRowCost
    {
        public int Rows => terms.Rows;

        public int Dimension => terms.Dimension;

        public double RowCost => Wide.RowCost;

        private OwnModel<double> Wide => new(terms);

        private OwnModel<float> Narrow => new(terms);

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) => Wide.Evaluate(point, gradient);

        public float Evaluate(ReadOnlySpan<float> point, Span<float> gradient) => Narrow.Evaluate(point, gradient);

        public double Evaluate(ReadOnlySpan<double> point, Batch<double> batch, Span<double> gradient) =>
            Wide.Evaluate(point, batch, gradient);

        public float Evaluate(ReadOnlySpan<float> point, Batch<float> batch, Span<float> gradient) =>
            Narrow.Evaluate(point, batch, gradient);

        public void MultiplyHessian(
            ReadOnlySpan<double> point, Batch<double> batch, ReadOnlySpan<double> directions, Span<double> products) =>
            Wide.MultiplyHessian(point, batch, directions, products);

        public void MultiplyHessian(ReadOnlySpan<float> point, Batch<float> batch, ReadOnlySpan<float> directions, Span<float> products) =>
            Narrow.MultiplyHessian(point, batch, directions, products);
    }
}
