namespace Composable.Tests.Solving;

/// <summary>Objectives whose slope jumps. The solvers are not made for them, and must not claim a minimum that is none.</summary>
public partial class KinkTests
{
    [Fact]
    public void A_line_of_least_absolute_deviations_converges_only_at_its_minimum()
    {
        var random = new Random(11);
        int warned = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            double[] inputs = [.. Enumerable.Range(0, random.Next(5, 30)).Select(_ => 10 * random.NextDouble())];
            double[] outputs = [.. inputs.Select(input => 2 + input + (3 * random.NextDouble()))];
            var model = new AbsoluteLine(inputs, outputs);
            var result = trial % 2 == 0 ? model.Fit([0, 0]) : BfgsSolver.Minimize(model, [1.0, -1.0]);
            if (result.Status is SolverStatus.Converged or SolverStatus.PrecisionLimit)
                Assert.InRange(result.Value, 0, LeastThroughTwoPoints(inputs, outputs) * (1 + 1e-6));

            warned += result.Message?.Contains("kink", StringComparison.Ordinal) == true ? 1 : 0;
        }

        // Most runs stall before anything looks like a minimum, but some must have needed the test for a kink.
        Assert.NotEqual(0, warned);
    }

    /// <summary>Some best line goes through two of the points.</summary>
    private static double LeastThroughTwoPoints(double[] inputs, double[] outputs) => (
        from i in Enumerable.Range(0, inputs.Length)
        from j in Enumerable.Range(0, i)
        let slope = (outputs[i] - outputs[j]) / (inputs[i] - inputs[j])
        select inputs.Zip(outputs, (input, output) => Math.Abs(outputs[i] + (slope * (input - inputs[i])) - output)).Average()).Min();

    [FiniteSum]
    private readonly partial struct AbsoluteLine(double[] inputs, double[] outputs)
    {
        public int Rows => inputs.Length;

        public int Dimension => 2;

        public double Term(ReadOnlySpan<double> x, int row) => Math.Abs(x[0] + (x[1] * inputs[row]) - outputs[row]);
    }
}
