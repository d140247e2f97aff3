namespace Composable;

/// <summary>The outcome of a cross-validation.</summary>
/// <typeparam name="T">The number type.</typeparam>
public sealed class CrossValidation<T>
    where T : IFloatingPointIeee754<T>
{
    internal CrossValidation(double[] penalties, double[] losses, double best, int shortFits, SolverResult<T> result)
    {
        Penalties = penalties;
        Losses = losses;
        BestPenalty = best;
        UnconvergedFits = shortFits;
        Result = result;
    }

    /// <summary>The penalties that were tried.</summary>
    public IReadOnlyList<double> Penalties { get; }

    /// <summary>For each penalty, the mean loss of all rows, each under the fit that did not see it.</summary>
    public IReadOnlyList<double> Losses { get; }

    /// <summary>The penalty with the least such loss.</summary>
    public double BestPenalty { get; }

    /// <summary>How many of the folds' fits stopped short of the tolerance. Their losses count all the same.</summary>
    public int UnconvergedFits { get; }

    /// <summary>The fit of all rows with the best penalty.</summary>
    public SolverResult<T> Result { get; }
}
