namespace Composable.Tests.Components;

/// <summary>The order of coordinate descent's visits.</summary>
public class SweepOrderTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_order_visits_each_variable_once(bool shufflesGroups)
    {
        var random = new RandomSource(1);
        foreach (int count in (int[])[0, 1, 2, 511, 512, 513, 1000, 4096, 4111, 5000])
        {
            int[] order = new int[count];
            SweepOrder.Draw(order, shufflesGroups, ref random);
            Assert.Equal(Enumerable.Range(0, count), order.Order());
        }
    }

    [Fact]
    public void Rows_that_are_like_their_neighbours_take_about_the_passes_of_shuffled_ones()
    {
        // Each row is a window that slides over one long text.
        const int Rows = 4200, Words = 20_000, Window = 30;
        var random = new Random(1);
        int[] text = [.. Enumerable.Range(0, Rows + Window).Select(_ => random.Next(Words))];
        int[] inOrder = [.. Enumerable.Range(0, Rows)], shuffled = [.. inOrder];
        random.Shuffle(shuffled);

        SolverResult<double> Fit(int[] order)
        {
            int[][] rows = [.. order.Select(row => text[row..(row + Window)].Distinct().Order().ToArray())];
            int[] starts = new int[Rows + 1];
            for (int row = 0; row < Rows; row++)
                starts[row + 1] = starts[row] + rows[row].Length;

            double[] values = [.. Enumerable.Repeat(0.2, starts[^1])], labels = [.. order.Select(static row => Math.Sin(row * row))];
            var data = new Dataset<double>(DataMatrix.Sparse<double>(starts, [.. rows.SelectMany(static row => row)], values, Words), labels);
            return DualSolver.Minimize(LinearProblem.Squared(data, intercept: false), new double[Words]);
        }

        var (neighbours, strangers) = (Fit(inOrder), Fit(shuffled));
        Assert.True(neighbours.Converged && strangers.Converged);
        Near.Equal(strangers.Value, neighbours.Value, 1e-6);
        Assert.InRange(neighbours.Passes, 0, 1.3 * strangers.Passes);
    }
}
