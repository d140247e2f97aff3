using static Composable.SolverStatus;
using static Composable.StageReason;

namespace Composable.Tests.Solving;

public class CascadeTests
{
    private static readonly SolverOptions Plain = new();

    [Theory]
    [InlineData(Converged, 1, Alternative, Converged, 0.5, "later", Converged)]
    [InlineData(Converged, 1, Alternative, Converged, 1 - 1e-9, "earlier", Converged)]
    [InlineData(Converged, 1, Alternative, Stalled, 0.5, "later", Stalled)]
    [InlineData(Converged, 1, Alternative, Cancelled, 2, "earlier", Converged)]
    [InlineData(Converged, 1, Alternative, InvalidStart, double.NegativeInfinity, "earlier", Converged)]
    [InlineData(InvalidStart, double.NaN, Alternative, PassLimit, 2, "later", PassLimit)]
    [InlineData(Stalled, 1, Alternative, Converged, 1 + 1e-9, "later", Converged)]
    [InlineData(Stalled, 1, Alternative, Converged, 2, "earlier", Stalled)]
    [InlineData(PassLimit, 1, Alternative, Converged, 2, "earlier", PassLimit)]
    [InlineData(Diverged, -1e300, Failed, Converged, 2, "later", Converged)]
    [InlineData(Stalled, 1, Failed, PassLimit, 2, "earlier", Stalled)]
    [InlineData(Stalled, 1, Failed, Cancelled, 2, "earlier", Cancelled)]
    [InlineData(PassLimit, 1, Slow, Stalled, 2, "earlier", Stalled)]
    [InlineData(Converged, 1, Refinement, Stalled, 2, "later", Stalled)]
    public void One_rule_chooses_the_result(
        SolverStatus first, double firstValue, StageReason reason, SolverStatus second, double secondValue, string winner, SolverStatus status)
    {
        var result = Run("earlier", first, firstValue).Then(Plain, reason, _ => Run("later", second, secondValue));
        Assert.Equal((winner, winner == "later" ? secondValue : firstValue), (result.Solver, result.Value));
        Assert.Equal((status, status.ToString(), 6, 20), (result.Status, result.Message, result.Iterations, result.Passes));
        Assert.Equal(
            [("earlier", First, first, StopCause.None, firstValue, 3L, 10.0), ("later", reason, second, StopCause.None, secondValue, 3L, 10.0)],
            result.Stages.Select(one => (one.Solver, one.Reason, one.Status, one.Cause, one.Value, one.Iterations, one.Passes)));
    }

    [Theory]
    [InlineData(Cancelled)]
    [InlineData(StoppedByObserver)]
    [InlineData(TimeLimit)]
    public void An_interruption_ends_the_cascade_even_if_an_earlier_stage_has_won(SolverStatus interruption)
    {
        var result = Run("a", Converged, 1).Then(Plain, Alternative, _ => Run("b", interruption, 2));
        Assert.Equal(interruption, Cascade.Limit(result, Plain));
        Assert.Equal(result, result.Then(Plain, Alternative, _ => Run("c", Converged, 0)));
    }

    [Fact]
    public void A_stage_gets_what_is_left_of_the_budget_and_none_runs_beyond_it()
    {
        var options = new SolverOptions { MaxPasses = 25, MaxIterations = 100 };
        List<(double?, long?)> given = [];
        var result = Run("a", Converged, 1);
        for (int stage = 0; stage < 5; stage++)
        {
            result = result.Then(options, Alternative, rest =>
            {
                given.Add((rest.MaxPasses, rest.MaxIterations));
                return Run("b", Converged, 2);
            });
        }

        Assert.Equal([(15, 97), (5, 94)], given);
        Assert.Equal(PassLimit, Cascade.Limit(result, options));
        Assert.Equal(IterationLimit, Cascade.Limit(result, new() { MaxIterations = 9 }));
    }

    [Fact]
    public void A_cascade_within_a_cascade_shows_all_its_stages()
    {
        var result = Run("a", Stalled, 3).Then(Plain, Failed, rest => Run("b", PassLimit, 2).Then(rest, Slow, _ => Run("c", Converged, 1)));
        Assert.Equal([("a", First), ("b", Failed), ("c", Slow)], result.Stages.Select(stage => (stage.Solver, stage.Reason)));
    }

    private static SolverResult<double> Run(string solver, SolverStatus status, double value) => new()
    {
        Point = [value],
        Value = value,
        GradientNorm = 0,
        Status = status,
        Message = status.ToString(),
        Solver = solver,
        Iterations = 3,
        Passes = 10,
    };
}
