namespace Composable.Authoring;

/// <summary>
/// Looks at the anchor with evaluations of its own, when a stopping test asks it to. It may stop the run, take a stop back with
/// <see cref="SolverState{T}.Resume"/>, or move the anchor to a lower point.
/// </summary>
[Contract("an examination")]
public interface IExamination<T>
    where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
{
    /// <summary>Settles a doubt that the stopping test cannot. A run that is <see cref="Occasion.Stuck"/> must be stopped or moved.</summary>
    /// <param name="state">The run.</param>
    /// <param name="objective">Its objective.</param>
    /// <param name="occasion">What the test has seen.</param>
    void Examine<TObjective>(ref SolverState<T> state, ref TObjective objective, Occasion occasion)
        where TObjective : IObjective<T>;

    /// <summary>Has the last word on a run that is about to end as converged, stalled or at the limit of precision.</summary>
    /// <param name="state">The run.</param>
    /// <param name="objective">Its objective.</param>
    /// <param name="start">The run's first point.</param>
    /// <param name="isModelSound">Whether the verdict rests on the metric's own model, and that curves upwards in every direction.</param>
    /// <returns>Whether the anchor has moved to a lower point.</returns>
    bool Confirm<TObjective>(ref SolverState<T> state, ref TObjective objective, ReadOnlySpan<T> start, bool isModelSound)
        where TObjective : IObjective<T>;
}

/// <summary>A reason to look at a point more closely than its gradient allows.</summary>
public enum Occasion
{
    /// <summary>Each partial derivative is small, both outright and beside the largest that it has been.</summary>
    GradientMet,

    /// <summary>The gradient is small without having fallen: the start was optimal, or the units are tiny.</summary>
    LooksOptimal,

    /// <summary>A search has failed, or rounding has hidden all progress for long.</summary>
    Stuck,

    /// <summary>The run has taken many passes for its number of variables.</summary>
    Slow,
}
