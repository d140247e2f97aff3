using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Composable.Authoring;

/// <summary>Turns a run of data for each lane into consecutive vectors.</summary>
internal static class Transposition
{
    /// <summary>The side of a block that AVX turns in eight shuffles.</summary>
    private const int Side = 4;

    /// <summary>So many rows take about as long as a load from memory.</summary>
    private const int RowsAhead = 16;

    /// <summary>A longer run is a stream that the processor follows by itself.</summary>
    private const int LongestPrefetched = 128;

    private const int NumbersInLine = 8;

    /// <summary>Whether <see cref="Turned"/> can be used.</summary>
    public static bool TurnsVectors => Avx.IsSupported && Vector<double>.Count == Side;

    /// <summary>The transpose of four consecutive vectors of four lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe (Vector<double>, Vector<double>, Vector<double>, Vector<double>) Turned(Vector<double>* block)
    {
        var rows = (Vector256<double>*)block;
        Vector256<double> evenTop = Avx.UnpackLow(rows[0], rows[1]), oddTop = Avx.UnpackHigh(rows[0], rows[1]);
        Vector256<double> evenBottom = Avx.UnpackLow(rows[2], rows[3]), oddBottom = Avx.UnpackHigh(rows[2], rows[3]);
        return (LowerHalves(evenTop, evenBottom).AsVector(), LowerHalves(oddTop, oddBottom).AsVector(),
            UpperHalves(evenTop, evenBottom).AsVector(), UpperHalves(oddTop, oddBottom).AsVector());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(ReadOnlySpan<double> data, Vector<int> starts, Span<Vector<double>> columns)
    {
        int count = columns.Length;
        if (!Avx.IsSupported || Vector<double>.Count < Side)
        {
            for (int lane = 0; lane < Vector<double>.Count; lane++)
                FormulaLanes.Spread(FormulaLanes.ReadRun(data, starts[lane], count), columns, lane);

            return;
        }

        Prefetch(data, starts, count);
        ref double target = ref Unsafe.As<Vector<double>, double>(ref MemoryMarshal.GetReference(columns));
        for (int lane = 0; lane < Vector<double>.Count; lane += Side)
        {
            ref double a = ref First(data, starts[lane], count), b = ref First(data, starts[lane + 1], count);
            ref double c = ref First(data, starts[lane + 2], count), d = ref First(data, starts[lane + 3], count);
            ref double column = ref Unsafe.Add(ref target, lane);
            nuint width = (nuint)Vector<double>.Count, index = 0;
            for (; index + Side <= (uint)count; index += Side)
            {
                Vector256<double> first = Vector256.LoadUnsafe(in a, index), second = Vector256.LoadUnsafe(in b, index);
                Vector256<double> third = Vector256.LoadUnsafe(in c, index), fourth = Vector256.LoadUnsafe(in d, index);
                Vector256<double> evenTop = Avx.UnpackLow(first, second), oddTop = Avx.UnpackHigh(first, second);
                Vector256<double> evenBottom = Avx.UnpackLow(third, fourth), oddBottom = Avx.UnpackHigh(third, fourth);
                LowerHalves(evenTop, evenBottom).StoreUnsafe(ref column, index * width);
                LowerHalves(oddTop, oddBottom).StoreUnsafe(ref column, (index + 1) * width);
                UpperHalves(evenTop, evenBottom).StoreUnsafe(ref column, (index + 2) * width);
                UpperHalves(oddTop, oddBottom).StoreUnsafe(ref column, (index + 3) * width);
            }

            for (; index < (uint)count; index++)
            {
                Vector256.Create(Unsafe.Add(ref a, index), Unsafe.Add(ref b, index), Unsafe.Add(ref c, index), Unsafe.Add(ref d, index))
                    .StoreUnsafe(ref column, index * width);
            }
        }
    }

    /// <summary>
    /// Asks for the runs of later rows, if the rows are evenly spaced. The processor does not foresee lanes that take turns.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Prefetch(ReadOnlySpan<double> data, Vector<int> starts, int count)
    {
        int spacing = starts[1] - starts[0];
        if (starts[Side - 1] - starts[Side - 2] != spacing || count > LongestPrefetched)
            return;

        // A prefetch never faults, so the address may be beyond the data or stale.
        double* run = (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(data)) + starts[0] + ((long)spacing * RowsAhead);
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            for (int index = 0; index < count; index += NumbersInLine)
                Sse.Prefetch0(run + index);

            run += spacing;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double First(ReadOnlySpan<double> data, int start, int count) =>
        ref MemoryMarshal.GetReference(FormulaLanes.ReadSteps(data, start, count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> LowerHalves(Vector256<double> a, Vector256<double> b) => Avx.Permute2x128(a, b, 0x20);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> UpperHalves(Vector256<double> a, Vector256<double> b) => Avx.Permute2x128(a, b, 0x31);
}
