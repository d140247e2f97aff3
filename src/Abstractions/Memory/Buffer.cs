using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// A span that a component can keep in a field. It comes from <see cref="SolverState{T}.Allocate"/> and is valid until
/// the run ends.
/// </summary>
/// <typeparam name="T">The type of the items.</typeparam>
public readonly unsafe struct Buffer<T>
    where T : unmanaged
{
    private readonly T* _start;

    internal Buffer(T* start, int length)
    {
        _start = start;
        Length = length;
    }

    /// <summary>The number of items.</summary>
    public int Length { get; }

    /// <summary>The items.</summary>
    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => System.Runtime.InteropServices.MemoryMarshal.CreateSpan(ref *_start, Length);
    }

    /// <summary>One item.</summary>
    public ref T this[int index] => ref Span[index];

    /// <summary>The items.</summary>
    public static implicit operator Span<T>(Buffer<T> buffer) => buffer.Span;

    /// <summary>The items.</summary>
    public static implicit operator ReadOnlySpan<T>(Buffer<T> buffer) => buffer.Span;

    /// <summary>One of several vectors of equal length that lie one after another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Row(int index, int length) => Span.Slice(index * length, length);
}
