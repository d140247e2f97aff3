namespace Composable;

/// <summary>The per-row numbers of one tile, in <see cref="Length"/> items of stack.</summary>
internal readonly ref struct TileBuffers<T>(Span<T> memory)
    where T : unmanaged
{
    public const int Length = 4 * Tile.MostRows;

    private readonly Span<T> _memory = memory;

    public Span<T> Labels => _memory[..Tile.MostRows];

    public Span<T> Weights => _memory.Slice(Tile.MostRows, Tile.MostRows);

    /// <summary>The model's output z for each row.</summary>
    public Span<T> Outputs => _memory.Slice(2 * Tile.MostRows, Tile.MostRows);

    /// <summary>What each row is to be multiplied by: a weighted derivative of the loss.</summary>
    public Span<T> Factors => _memory.Slice(3 * Tile.MostRows, Tile.MostRows);

    public void ClearVectorAt(int index)
    {
        for (int start = index; start < Length; start += Tile.MostRows)
            Vector<T>.Zero.CopyTo(_memory[start..]);
    }
}
