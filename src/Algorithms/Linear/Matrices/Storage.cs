using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>How a matrix's values can be stored without loss, from the narrowest up.</summary>
internal enum ValueKind
{
    Ones,
    Single,
    Full,
}

/// <summary>Stands for a stored value when all are 1 and none is stored.</summary>
internal readonly struct One;

internal static unsafe class Storage
{
    /// <summary>The most columns whose indices fit in 16 bits.</summary>
    public const int MostNarrowColumns = ushort.MaxValue + 1;

    /// <summary>A sweep gets through about this many dense entries in the time of one sparse entry.</summary>
    public const int DenseEntriesPerSparse = 3;

    /// <summary>A sparse entry takes about as long as this many multiply-adds of dense vectors that are in the cache.</summary>
    public const double SparseEntryCost = 4;

    /// <summary>Items after the last, so that a vector load which starts inside the array stays inside it.</summary>
    public const int Padding = 16;

    public static TItem[] Allocate<TItem>(long length)
        where TItem : unmanaged
    {
        var items = PinnedArray.Allocate<TItem>(length + Padding);
        items.AsSpan((int)length).Clear();
        return items;
    }

    public static TTo[] Copy<TFrom, TTo>(ReadOnlySpan<TFrom> source)
        where TFrom : INumberBase<TFrom>
        where TTo : unmanaged, INumberBase<TTo>
    {
        var copy = Allocate<TTo>(source.Length);
        TensorPrimitives.ConvertTruncating<TFrom, TTo>(source, copy);
        return copy;
    }

    public static ValueKind Narrowest<T>(ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var wide = typeof(T) == typeof(double) ? MemoryMarshal.Cast<T, double>(values) : [];
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(wide);
        foreach (var some in vectors)
        {
            if (Vector.WidenLower(Vector.Narrow(some, some)) != some)
                return ValueKind.Full;
        }

        foreach (double value in wide[(vectors.Length * Vector<double>.Count)..])
        {
            if ((float)value != value)
                return ValueKind.Full;
        }

        return values.ContainsAnyExcept(T.One) ? ValueKind.Single : ValueKind.Ones;
    }

    public static T SquaredNorm<TStored, T>(TStored[] values, int start, int length)
        where TStored : unmanaged
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (typeof(TStored) == typeof(One))
            return T.CreateTruncating(length);

        fixed (TStored* first = values.AsSpan(start, length))
        {
            Vector<T> sums = default;
            int j = 0;
            for (; j + Vector<T>.Count <= length; j += Vector<T>.Count)
                sums += Squared.Map(Simd.Load<TStored, T>(first + j));

            T sum = Vector.Sum(sums);
            for (; j < length; j++)
                sum += Squared.Map(Read<TStored, T>(first, j));

            return sum;
        }
    }

    /// <summary>A stored value as a <typeparamref name="T"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Read<TStored, T>(TStored* values, nint index)
        where TStored : unmanaged
        where T : unmanaged, IFloatingPointIeee754<T> =>
        typeof(TStored) == typeof(One) ? T.One
        : typeof(TStored) == typeof(float) ? T.CreateTruncating(((float*)values)[index])
        : ((T*)values)[index];
}
