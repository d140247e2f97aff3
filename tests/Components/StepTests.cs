using CsCheck;

namespace Composable.Tests.Components;

public class StepTests
{
    [Fact]
    public void The_search_ends_at_a_step_that_meets_the_strong_wolfe_conditions() => Property.Holds(Gen.Select(Gen.Double[-8, 8], Gen.Double[0.01, 0.9], Gen.Int[0, 2]), input =>
    {
        var (exponent, curvature, shape) = input;
        (double Value, double Slope) Line(double t) => shape switch
        {
            0 => (-t / ((t * t) + 2), ((t * t) - 2) / Math.Pow((t * t) + 2, 2)),
            1 => (Math.Exp(t) - (3 * t), Math.Exp(t) - 3),
            _ => (Math.Pow(t - 5, 4), 4 * Math.Pow(t - 5, 3)),
        };

        var start = Line(0);
        var search = new WolfeSearch(start.Value, start.Slope, Math.Pow(10, exponent), curvature);
        SearchVerdict verdict;
        do
            verdict = search.Tell(Line(search.Step).Value, Line(search.Step).Slope, isLast: false);
        while (verdict == SearchVerdict.Continue);

        Assert.Equal(SearchVerdict.Accept, verdict);
        Assert.True(Line(search.Step).Value <= start.Value + (1e-4 * search.Step * start.Slope));
        Assert.True(Math.Abs(Line(search.Step).Slope) <= -curvature * start.Slope);
    }, count: 300);

    [Fact]
    public void A_constant_step_without_a_metric_is_gradient_descent()
    {
        var result = Descent.Minimize(Functions.Scalar(x => x * x, x => 2 * x), [1.0], new() { Step = 0.1, MaxIterations = 5 });
        Assert.Equal(Math.Pow(0.8, 5), result.Point[0], 1e-15);
    }

    [Fact]
    public void The_adaptive_step_undoes_a_rise_then_grows()
    {
        // 1.5 overshoots and is undone; then come 0.5 and 0.625.
        var result = AdaptiveDescent.Minimize(Functions.Scalar(x => 0.75 * x * x, x => 1.5 * x), [1.0], new() { Step = 1.5, MaxIterations = 3 });
        Assert.Equal((1 - (0.5 * 1.5)) * (1 - (0.625 * 1.5)), result.Point[0], 1e-15);
        Assert.Equal(1, result.Restarts);
    }
}
