using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>Memory that a problem lends to one call at a time, so that repeated calls allocate nothing.</summary>
internal sealed class Scratch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly GrowingMemory _memory = new();
    private Buffer<T> _vectors;
    private Buffer<T> _perRow;
    private Buffer<byte> _picks;
    private Buffer<int> _rows;
    private Buffer<double> _wide;
    private Buffer<float> _gram;

    public Sweep<T> Sweep => field ??= new(_memory);

    /// <summary>Room for a dense sketch's product, in float or double.</summary>
    public Span<TWork> Gram<TWork>(long length)
        where TWork : unmanaged => MemoryMarshal.Cast<float, TWork>(_memory.Ensure(ref _gram, length * Unsafe.SizeOf<TWork>() / sizeof(float)));

    public Span<byte> Picks(int length) => _memory.Ensure(ref _picks, length);

    public Span<T> Vectors(long length) => _memory.Ensure(ref _vectors, length);

    public Span<T> PerRow(long length) => _memory.Ensure(ref _perRow, length);

    public Span<int> Rows(int length) => _memory.Ensure(ref _rows, length);

    public Span<double> Wide(long length) => _memory.Ensure(ref _wide, length);
}

/// <summary>Keeps one <see cref="Scratch{T}"/> for the next call. A call that finds it taken makes its own.</summary>
internal sealed class ScratchPool<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Scratch<T>? _spare;

    public Lease Rent() => new(this, Interlocked.Exchange(ref _spare, null) ?? new Scratch<T>());

    internal readonly record struct Lease(ScratchPool<T> Pool, Scratch<T> Scratch) : IDisposable
    {
        public void Dispose() => Pool._spare = Scratch;
    }
}
