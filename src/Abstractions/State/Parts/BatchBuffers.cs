namespace Composable.Authoring;

/// <summary>Room for rows and their weights, of which the first <paramref name="Size"/> are in use.</summary>
/// <param name="Rows">The rows.</param>
/// <param name="Weights">Their weights.</param>
/// <param name="Size">How many are in use, or 0 for the whole objective.</param>
internal readonly record struct BatchBuffers<T>(Buffer<int> Rows, Buffer<T> Weights, int Size)
    where T : unmanaged
{
    public Batch<T> Batch => Size == 0 ? default : new(Rows.Span[..Size], Weights.Span[..Size]);
}
