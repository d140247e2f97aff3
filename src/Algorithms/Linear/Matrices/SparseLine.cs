using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Composable;

/// <summary>The entries of one row or column of a sparse matrix, while its arrays are pinned.</summary>
/// <remarks>
/// With four doubles in a vector, a line ends with its last four entries, of which a mask hides those that are done. A loop over
/// the rest would end where the processor cannot predict.
/// </remarks>
internal readonly unsafe struct SparseLine<T, TIndex, TStored>(TIndex* index, TStored* value, nint first, nint end)
    where T : unmanaged, IFloatingPointIeee754<T>
    where TIndex : unmanaged, IBinaryInteger<TIndex>
    where TStored : unmanaged
{
    private const int Group = 4;

    /// <summary>Where all values are 1 there is nothing to multiply, and scalar code is as fast.</summary>
    private static bool UsesVectors
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => typeof(T) == typeof(double) && typeof(TStored) != typeof(One) && Vector<double>.Count == Group;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nuint Column(TIndex* index, nint entry) =>
        typeof(TIndex) == typeof(ushort) ? ((ushort*)index)[entry] : ((uint*)index)[entry];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Dot<TEntry>(T* vector)
        where TEntry : IEntryMap
    {
        nint entry = first;
        if (UsesVectors && entry + Group <= end)
        {
            Vector<T> sums = default;
            for (; entry + Group < end; entry += Group)
                sums = Simd.Fma(Gather(vector, Columns(entry)), Values<TEntry>(entry), sums);

            nint last = end - Group;
            return Vector.Sum(sums + (Gather(vector, Columns(last)) * Values<TEntry>(last) & LastLanes(end - entry)));
        }

        T even = T.Zero, odd = T.Zero;
        for (; !UsesVectors && entry + Group <= end; entry += Group)
        {
            var (a, b, c, d) = Columns(entry);
            even += Times<TEntry>(vector[a], entry) + Times<TEntry>(vector[c], entry + 2);
            odd += Times<TEntry>(vector[b], entry + 1) + Times<TEntry>(vector[d], entry + 3);
        }

        if (entry + 2 <= end)
        {
            even += Times<TEntry>(vector[Column(index, entry)], entry);
            odd += Times<TEntry>(vector[Column(index, entry + 1)], entry + 1);
            entry += 2;
        }

        if (entry < end)
            even += Times<TEntry>(vector[Column(index, entry)], entry);

        return even + odd;
    }

    /// <summary>Adds a multiple of the line. Its columns differ, so four sums can be read before any is written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo<TEntry>(T* sums, T factor)
        where TEntry : IEntryMap
    {
        nint entry = first;
        if (UsesVectors && entry + Group <= end)
        {
            // The last four are read first, so that no load waits for a store. Those that the loop also does come out the same.
            var factors = new Vector<T>(factor);
            var tail = Simd.Fma(factors, Values<TEntry>(end - Group), Gather(sums, Columns(end - Group)));
            for (; entry + Group < end; entry += Group)
            {
                var columns = Columns(entry);
                Scatter(sums, columns, Simd.Fma(factors, Values<TEntry>(entry), Gather(sums, columns)));
            }

            Scatter(sums, Columns(end - Group), tail);
            return;
        }

        for (; !UsesVectors && entry + Group <= end; entry += Group)
        {
            var (a, b, c, d) = Columns(entry);
            T one = sums[a] + Times<TEntry>(factor, entry), two = sums[b] + Times<TEntry>(factor, entry + 1);
            T three = sums[c] + Times<TEntry>(factor, entry + 2), four = sums[d] + Times<TEntry>(factor, entry + 3);
            sums[a] = one;
            sums[b] = two;
            sums[c] = three;
            sums[d] = four;
        }

        for (; entry < end; entry++)
            sums[Column(index, entry)] += Times<TEntry>(factor, entry);
    }

    /// <summary>Adds a multiple of the line, each entry times its column's scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddScaledTo(T* sums, T factor, T* scales)
    {
        nint entry = first;
        for (; UsesVectors && entry + Group <= end; entry += Group)
        {
            var columns = Columns(entry);
            Scatter(sums, columns, Simd.Fma(factor * Values<Plain>(entry), Gather(scales, columns), Gather(sums, columns)));
        }

        for (; entry < end; entry++)
        {
            nuint column = Column(index, entry);
            sums[column] = T.MultiplyAddEstimate(Times<Plain>(factor, entry), scales[column], sums[column]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (T, T) DotTwo(T* one, T* other)
    {
        T oneSum = T.Zero, otherSum = T.Zero;
        for (nint entry = first; entry < end; entry++)
        {
            oneSum += Times<Plain>(one[Column(index, entry)], entry);
            otherSum += Times<Plain>(other[Column(index, entry)], entry);
        }

        return (oneSum, otherSum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddToTwo(T* one, T oneFactor, T* other, T otherFactor)
    {
        for (nint entry = first; entry < end; entry++)
        {
            nuint column = Column(index, entry);
            one[column] += Times<Plain>(oneFactor, entry);
            other[column] += Times<Plain>(otherFactor, entry);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> LastLanes(nint count) =>
        Vector.GreaterThanOrEqual(Vector<long>.Indices, new Vector<long>(Group - count)).As<long, T>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Gather(T* vector, (nuint A, nuint B, nuint C, nuint D) at)
    {
        double* items = (double*)vector;
        return Vector256.Create(items[at.A], items[at.B], items[at.C], items[at.D]).AsVector().As<double, T>();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(T* vector, (nuint A, nuint B, nuint C, nuint D) at, Vector<T> lanes)
    {
        double* items = (double*)vector;
        var all = lanes.As<T, double>().AsVector256();
        Vector128<double> lower = all.GetLower(), upper = all.GetUpper();
        items[at.A] = lower[0];
        items[at.B] = lower[1];
        items[at.C] = upper[0];
        items[at.D] = upper[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (nuint, nuint, nuint, nuint) Columns(nint entry) =>
        (Column(index, entry), Column(index, entry + 1), Column(index, entry + 2), Column(index, entry + 3));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<T> Values<TEntry>(nint entry)
        where TEntry : IEntryMap => TEntry.Map(Simd.Load<TStored, T>(value + entry));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private T Times<TEntry>(T factor, nint entry)
        where TEntry : IEntryMap => typeof(TStored) == typeof(One) ? factor : factor * TEntry.Map(Storage.Read<TStored, T>(value, entry));
}
