using System.Globalization;

namespace Composable;

/// <summary>One solver's run within a result, with its own counts.</summary>
/// <param name="Solver">The name of the solver class.</param>
/// <param name="Reason">Why it ran.</param>
/// <param name="Status">Why it ended.</param>
/// <param name="Cause">What lay behind that status, where that is known.</param>
/// <param name="Value">The value that it reached, of the function that it minimised.</param>
/// <param name="Iterations">The steps that it took.</param>
/// <param name="Passes">The passes that it made.</param>
public sealed record SolverStage(
    string Solver, StageReason Reason, SolverStatus Status, StopCause Cause, double Value, long Iterations, double Passes)
{
    /// <summary>The stage on one line.</summary>
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{Solver} ({Reason}): {Status}{(Cause == StopCause.None ? "" : $" ({Cause})")}, value {Value:G10}, "
        + $"{Iterations} iterations, {Passes:0.#} passes");
}
