namespace Composable.Tests.Solving;

/// <summary>Regressions whose columns are so nearly dependent that the curvature along one direction is lost in rounding.</summary>
public partial class ValleyTests
{
    private const int Count = 40;

    [Theory]
    [InlineData(1.7e12, false)]
    [InlineData(1.7e12, true)]
    [InlineData(2e11, false)]
    [InlineData(2e11, true)]
    public void A_regression_on_timestamps_is_right_or_says_to_centre_them(double origin, bool isPoisson)
    {
        for (int seed = 0; seed < 6; seed++)
        {
            double least = Draw(seed, i => i, isPoisson).Fit(new double[3]).Value;
            var model = Draw(seed, i => origin + i, isPoisson);

            foreach (var result in new[] { model.Fit(new double[3]), LbfgsSolver.Minimize(model, new double[3]) })
            {
                if (result.Converged)
                    Assert.InRange(result.Value - least, -1e-4, 1e-4);
                else if (result.Status == SolverStatus.PrecisionLimit)
                    Assert.Contains("Centre", result.Message, StringComparison.Ordinal);
            }
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_column_that_repeats_the_intercept_still_converges(bool isPoisson)
    {
        var without = Draw(0, _ => 0, isPoisson).Fit(new double[3]);

        var result = Draw(0, _ => 1.7e12, isPoisson).Fit(new double[3]);

        Assert.True(result.Converged, result.ToString());
        Near.Equal(without.Value, result.Value, 1e-7);
    }

    private static Trend Draw(int seed, Func<int, double> time, bool isPoisson)
    {
        var random = new Random(seed);
        int[] rows = [.. Enumerable.Range(0, Count)];
        double[] counts = [.. rows.Select(i => (double)random.Next(2 + (8 * i / Count)))];
        return new Trend([.. rows.Select(time)], [.. rows.Select(_ => random.NextDouble() - 0.5)], counts, isPoisson);
    }

    [FiniteSum]
    private readonly partial struct Trend(double[] times, double[] others, double[] counts, bool isPoisson)
    {
        public int Rows => times.Length;

        public int Dimension => 3;

        public double Term(ReadOnlySpan<double> x, int row)
        {
            double score = x[0] + (x[1] * times[row]) + (x[2] * others[row]);
            return isPoisson ? Math.Exp(score) - (counts[row] * score) : (score - counts[row]) * (score - counts[row]);
        }
    }
}
