namespace Composable;

/// <summary>An objective that multiplies its Hessian by a block of vectors.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IHessianProducts<T> : IObjective<T>
{
    /// <summary>Overwrites <paramref name="products"/> with the Hessian at <paramref name="point"/> times each direction.</summary>
    /// <param name="point">Where the Hessian is taken.</param>
    /// <param name="batch">
    /// The rows whose Hessian is meant. Always whole unless the objective is an <see cref="IFiniteSum{T}"/>.
    /// </param>
    /// <param name="directions">One or more vectors, one after another.</param>
    /// <param name="products">As many vectors, in the same order.</param>
    void MultiplyHessian(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> directions, Span<T> products);
}
