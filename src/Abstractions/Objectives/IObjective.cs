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
    /// <remarks>
    /// An entry may be left unwritten only if the value does not depend on that variable. Where the value is finite and a slope is
    /// not, on a bound or at the start, the slope just beside the point stands in for it. So √x can leave 0, or rest there.
    /// </remarks>
    T Evaluate(ReadOnlySpan<T> point, Span<T> gradient);
}
