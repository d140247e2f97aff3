namespace Composable;

/// <summary>A smooth function to minimise.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IObjective<T>
{
    /// <summary>The number of variables.</summary>
    int Dimension { get; }

    /// <summary>
    /// Returns the value at <paramref name="point"/> and overwrites <paramref name="gradient"/> with the gradient
    /// there.
    /// </summary>
    T Evaluate(ReadOnlySpan<T> point, Span<T> gradient);
}
