namespace Composable;

/// <summary>Memory that a problem lends to one call at a time, so that repeated calls allocate nothing.</summary>
internal sealed class Scratch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private T[] _vectors = [];

    public Sweep<T> Sweep { get; } = new();

    public Span<T> Vectors(int length)
    {
        if (_vectors.Length < length)
            _vectors = PinnedArray.Allocate<T>(length);

        return _vectors.AsSpan(0, length);
    }
}
