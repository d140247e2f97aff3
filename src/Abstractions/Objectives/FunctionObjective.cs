namespace Composable;

/// <summary>
/// Returns a function's value at <paramref name="point"/> and overwrites <paramref name="gradient"/> with its gradient.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public delegate T ValueAndGradient<T>(ReadOnlySpan<T> point, Span<T> gradient);

/// <summary>A lambda as an objective.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
/// <param name="function">The value and gradient.</param>
/// <param name="dimension">The number of variables.</param>
public readonly struct FunctionObjective<T>(ValueAndGradient<T> function, int dimension) : IObjective<T>
{
    private readonly ValueAndGradient<T> _function = function ?? throw new ArgumentNullException(nameof(function));

    /// <inheritdoc/>
    public int Dimension { get; } = dimension;

    /// <inheritdoc/>
    public T Evaluate(ReadOnlySpan<T> point, Span<T> gradient) => _function(point, gradient);
}
