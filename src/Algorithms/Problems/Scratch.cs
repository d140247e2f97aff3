namespace Composable;

/// <summary>Memory that a problem lends to one call at a time, so that repeated calls allocate nothing.</summary>
internal sealed class Scratch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly GrowingMemory _memory = new();
    private Buffer<T> _vectors;
    private Buffer<byte> _picks;

    public Sweep<T> Sweep => field ??= new(_memory);

    public DenseGram<T, float> SingleGram => field ??= new(_memory);

    public DenseGram<T, double> DoubleGram => field ??= new(_memory);

    public Span<byte> Picks(int length) => _memory.Ensure(ref _picks, length);

    public Span<T> Vectors(int length) => _memory.Ensure(ref _vectors, length);
}
