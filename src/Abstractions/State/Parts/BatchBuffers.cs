namespace Composable.Authoring;

/// <summary>Room for rows and their weights, of which the first <paramref name="size"/> are in use.</summary>
/// <remarks>As a record it would print its <see cref="Batch"/>, a ref struct, in code that Native AOT reports as invalid.</remarks>
/// <param name="rows">The rows.</param>
/// <param name="weights">Their weights.</param>
/// <param name="size">How many are in use, or 0 for the whole objective.</param>
internal readonly struct BatchBuffers<T>(Buffer<int> rows, Buffer<T> weights, int size)
    where T : unmanaged
{
    public Buffer<int> Rows { get; } = rows;

    public Buffer<T> Weights { get; } = weights;

    public int Size { get; } = size;

    public Batch<T> Batch => Size == 0 ? default : new(Rows.Span[..Size], Weights.Span[..Size]);
}
