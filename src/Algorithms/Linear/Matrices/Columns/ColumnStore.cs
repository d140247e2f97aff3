namespace Composable;

/// <summary>A matrix's columns, copied so that each is in one piece. The kernels trust their callers, as a matrix's do.</summary>
internal abstract class ColumnStore<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <inheritdoc cref="ILinearColumns{T}.ColumnCost"/>
    public abstract double Cost(int column);

    /// <inheritdoc cref="ILinearColumns{T}.ColumnProduct"/>
    public abstract T Product(int column, ReadOnlySpan<T> vector);

    /// <inheritdoc cref="ILinearColumns{T}.ColumnSquares"/>
    public abstract T Squares(int column, ReadOnlySpan<T> scales);

    /// <inheritdoc cref="ILinearColumns{T}.AddColumn"/>
    public abstract void Add(int column, T factor, ReadOnlySpan<T> scales, Span<T> vector);
}
