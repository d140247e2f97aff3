using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

public static partial class FormulaLanes
{
    /// <summary>Each lane's own value, from the element of scratch at its index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<T> Pick<T>(ReadOnlySpan<Vector<T>> scratch, Vector<int> index)
        where T : unmanaged
    {
        var numbers = MemoryMarshal.Cast<Vector<T>, T>(scratch);
        LaneValues<T> lanes = default;
        for (int lane = 0; lane < Vector<T>.Count; lane++)
            lanes[lane] = numbers[(index[lane] * Vector<T>.Count) + lane];

        return new Vector<T>((ReadOnlySpan<T>)lanes);
    }

    /// <summary>Writes each running lane's own value, in the element of scratch at its index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SetPicked<T>(Span<Vector<T>> scratch, Vector<int> index, Vector<T> values, Vector<T> mask)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var numbers = MemoryMarshal.Cast<Vector<T>, T>(scratch);
        for (int lane = 0; lane < Vector<T>.Count; lane++)
        {
            if (Has(mask, lane))
                numbers[(index[lane] * Vector<T>.Count) + lane] = values[lane];
        }
    }

    /// <summary>Adds to each running lane's own value, in the element of scratch at its index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddPicked<T>(Span<Vector<T>> scratch, Vector<int> index, Vector<T> values, Vector<T> mask)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var numbers = MemoryMarshal.Cast<Vector<T>, T>(scratch);
        for (int lane = 0; lane < Vector<T>.Count; lane++)
        {
            if (Has(mask, lane))
                numbers[(index[lane] * Vector<T>.Count) + lane] += values[lane];
        }
    }
}
