namespace Composable;

/// <summary>A matrix known by its products.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface ILinearOperator<T>
{
    /// <summary>The number of rows.</summary>
    int Rows { get; }

    /// <summary>The number of columns.</summary>
    int Columns { get; }

    /// <summary>Overwrites <paramref name="product"/> with A·vector.</summary>
    void Multiply(ReadOnlySpan<T> vector, Span<T> product);

    /// <summary>Overwrites <paramref name="product"/> with Aᵀ·vector.</summary>
    void MultiplyTransposed(ReadOnlySpan<T> vector, Span<T> product);
}
