using System.Globalization;

namespace Composable;

/// <summary>One solver's run within a result, with its own counts.</summary>
public sealed record SolverStage
{
    internal SolverStage(string solver) => Solver = solver;

    /// <summary>The name of the solver class.</summary>
    public string Solver { get; }

    /// <summary>Why it ran.</summary>
    public StageReason Reason { get; internal init; }

    /// <summary>Why it ended.</summary>
    public SolverStatus Status { get; internal init; }

    /// <summary>What lay behind that status, where that is known.</summary>
    public StopCause Cause { get; internal init; }

    /// <summary>The value that it reached, of the function that it minimised.</summary>
    public double Value { get; internal init; }

    /// <summary>The steps that it took.</summary>
    public long Iterations { get; internal init; }

    /// <summary>The passes that it made.</summary>
    public double Passes { get; internal init; }

    /// <summary>The stage on one line.</summary>
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{Solver} ({Reason}): {Status}{(Cause == StopCause.None ? "" : $" ({Cause})")}, value {Value:G10}, "
        + $"{Iterations} iterations, {Passes:0.#} passes");
}
