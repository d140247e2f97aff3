namespace Composable.Tests.Solving;

/// <summary>Seeded problems with known minima whose starts mislead: saddles, plateaus, guards, and bad scales and shifts.</summary>
public class TrapTests
{
    private const int Problems = 500;

    /// <summary>The share of the least value, or of the trap's depth, that a run may leave.</summary>
    private const double Accuracy = 1e-6;

    [Theory]
    [InlineData("objective")]
    [InlineData("sum")]
    [InlineData("least squares")]
    [InlineData("lbfgs")]
    [InlineData("trust region")]
    public void No_run_is_falsely_converged_and_few_give_up(string form)
    {
        var runs = Enumerable.Range(0, Problems).Select(seed => new Trap(seed)).Select(trap => (Trap: trap, Result: Minimize(form, trap))).ToList();

        var falsehoods =
            from run in runs
            where run.Result.Status is SolverStatus.Converged or SolverStatus.PrecisionLimit
            where !(run.Trap.Gap(run.Result.Point) <= Accuracy * (1 + (run.Trap.Constant * run.Trap.Constant)))
            select $"{run.Trap}: {run.Result}";
        Assert.Empty(falsehoods);
        Assert.InRange(runs.Count(run => !run.Result.Converged), 0, Problems / 50);
    }

    private static SolverResult<double> Minimize(string form, Trap trap) => form switch
    {
        "objective" => new TrapValue(trap).Fit(trap.Start),
        "sum" => new TrapSum(trap).Fit(trap.Start),
        "least squares" => new TrapSquares(trap).Fit(trap.Start),
        "lbfgs" => LbfgsSolver.Minimize<double, TrapValue>(new TrapValue(trap), trap.Start),
        _ => TrustRegionSolver.Minimize<double, TrapValue>(new TrapValue(trap), trap.Start),
    };
}
