namespace Composable;

/// <summary>Where a run stands after an epoch.</summary>
public readonly record struct SolverProgress
{
    /// <summary>The objective at the current point.</summary>
    public double Value { get; init; }

    /// <summary>The Euclidean norm of the gradient there.</summary>
    public double GradientNorm { get; init; }

    /// <summary>Whether the value and gradient come from a sample of the rows, not from all of them.</summary>
    public bool IsEstimate { get; init; }

    /// <summary>The steps taken so far.</summary>
    public long Iterations { get; init; }

    /// <summary>The passes made so far.</summary>
    public double Passes { get; init; }

    /// <summary>The time since the run began.</summary>
    public TimeSpan Elapsed { get; init; }
}
