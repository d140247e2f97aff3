using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>Steps on arrays of indices that the whole analysis uses.</summary>
internal static class Counts
{
    [MethodImpl(Compile.OutOfLine)]
    public static int[] Filled(int length, int value)
    {
        int[] items = GC.AllocateUninitializedArray<int>(length);
        items.AsSpan().Fill(value);
        return items;
    }

    /// <summary>Replaces each count by the sum of all up to it.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static void Accumulate(Span<int> counts)
    {
        for (int i = 1; i < counts.Length; i++)
            counts[i] = checked(counts[i] + counts[i - 1]);
    }

    /// <summary>The place of each item in an order.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static int[] Invert(ReadOnlySpan<int> order)
    {
        int[] places = GC.AllocateUninitializedArray<int>(order.Length);
        for (int place = 0; place < order.Length; place++)
            places[order[place]] = place;

        return places;
    }
}
