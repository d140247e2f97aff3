namespace Composable;

/// <summary>An objective that is the mean of one term a row: f = (f₁ + … + fₙ)/n.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IFiniteSum<T> : IObjective<T>
{
    /// <summary>The number of terms, n.</summary>
    int Rows { get; }

    /// <summary>
    /// Returns Σ weight·f_row over a batch that lists its rows, and overwrites <paramref name="gradient"/> with the gradient of that sum.
    /// A part common to all terms, such as a penalty, may be added once without a weight.
    /// </summary>
    T Evaluate(ReadOnlySpan<T> point, Batch<T> batch, Span<T> gradient);
}
