using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Composable.Authoring;

/// <summary>
/// What generated code calls to move values between lanes, masks and memory. A mask is a vector of reals with all bits set in the
/// lanes that run. Integers fill the first lanes of a vector of their own. Every index is checked.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static partial class FormulaLanes
{
    /// <summary>The mask of all lanes or of none.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> Mask<T>(bool holds) => holds ? Vector<T>.AllBitsSet : Vector<T>.Zero;

    /// <summary>Whether a lane of a mask is set.</summary>
    [MethodImpl(Compile.Inline)]
    public static bool Has<T>(Vector<T> mask, int lane) =>
        typeof(T) == typeof(float) ? mask.As<T, int>()[lane] != 0 : mask.As<T, long>()[lane] != 0;

    /// <summary>A mask in the form that selects integers.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<int> Narrow<T>(Vector<T> mask) =>
        typeof(T) == typeof(float) ? mask.As<T, int>() : Vector.Narrow(mask.As<T, long>(), mask.As<T, long>());

    /// <summary>A comparison of integers as a mask.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> Widen<T>(Vector<int> comparison) =>
        typeof(T) == typeof(float) ? comparison.As<int, T>() : Vector.WidenLower(comparison).As<long, T>();

    /// <summary>Integers as reals.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> ToReal<T>(Vector<int> values) => typeof(T) == typeof(float)
        ? Vector.ConvertToSingle(values).As<float, T>()
        : Elementary.ToDouble(values).As<double, T>();

    /// <summary>The largest count among the running lanes, or 0.</summary>
    public static int Most<T>(Vector<int> counts, Vector<T> mask)
    {
        counts &= Narrow(mask);
        int most = 0;
        for (int lane = 0; lane < Vector<T>.Count; lane++)
            most = Math.Max(most, counts[lane]);

        return most;
    }

    /// <summary>One value in every lane.</summary>
    public static LaneValues<TValue> Repeat<TValue>(TValue value)
    {
        LaneValues<TValue> lanes = default;
        ((Span<TValue>)lanes).Fill(value);
        return lanes;
    }

    /// <summary>The first values where the mask is set, and the second elsewhere.</summary>
    public static LaneValues<TValue> Select<T, TValue>(Vector<T> mask, in LaneValues<TValue> whenSet, LaneValues<TValue> whenClear)
    {
        for (int lane = 0; lane < Vector<T>.Count; lane++)
        {
            if (Has(mask, lane))
                whenClear[lane] = whenSet[lane];
        }

        return whenClear;
    }

    /// <summary>Reals as a vector. They are loaded one by one, since a wide load of fresh narrow stores stalls.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> Pack<T>(in LaneValues<double> values)
        where T : unmanaged, INumberBase<T> => typeof(T) == typeof(double) && Vector<double>.Count == Vector256<double>.Count
        ? Vector256.Create(values[0], values[1], values[2], values[3]).AsVector().As<double, T>()
        : Gather<T, double>(values, Vector<int>.Indices);

    /// <summary>Integers as a vector.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<int> Pack<T>(in LaneValues<int> values) => GatherIntegers<T>(values, Vector<int>.Indices);

    /// <summary>Flags as a mask.</summary>
    public static Vector<T> Pack<T>(in LaneValues<bool> values)
    {
        LaneValues<int> bits = default;
        for (int lane = 0; lane < Vector<T>.Count; lane++)
            bits[lane] = values[lane] ? -1 : 0;

        return Widen<T>(Pack<T>(bits));
    }
}
