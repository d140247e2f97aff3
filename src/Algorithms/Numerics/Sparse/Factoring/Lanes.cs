using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Kernels;

/// <summary>Whole vectors on stretches that may be shorter, which saves the short rows of a sparse factor their scalar ends.</summary>
internal static unsafe class Lanes
{
    /// <summary>The lanes in the widest vector of doubles.</summary>
    private const int Most = 8;

    private static ReadOnlySpan<long> Masks => [-1, -1, -1, -1, -1, -1, -1, -1, 0, 0, 0, 0, 0, 0, 0, 0];

    /// <summary>All ones in the first lanes, of which there may be from none to all. This takes one load.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> First(nint count) =>
        Vector.AsVectorDouble(Vector.LoadUnsafe(ref MemoryMarshal.GetReference(Masks), (nuint)(Most - count)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(double* target, Vector<double> terms) => (Vector.Load(target) + terms).Store(target);
}
