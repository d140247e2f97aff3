namespace Composable;

/// <summary>A dense matrix of which any block can be had at the cost of its entries, from memory or by computing them.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IMatrixBlocks<T> : IStoredRows<T>
{
    /// <summary>Whether the entries are computed anew each time, which is taken to cost far more than reading them.</summary>
    bool IsComputed { get; }

    /// <summary>Writes the entries in these rows and distinct columns, a row after another. Several threads may call it at once.</summary>
    void CopyBlock(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, Span<T> block);
}
