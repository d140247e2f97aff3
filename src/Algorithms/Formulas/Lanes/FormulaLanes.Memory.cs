using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Composable.Authoring;

public static partial class FormulaLanes
{
    /// <summary>The elements of a two-dimensional array, a row after another.</summary>
    [MethodImpl(Compile.Inline)]
    public static ReadOnlySpan<TData> Flat<TData>(TData[,]? array)
    {
        if (array is null)
            return default;

        if ((array.GetLowerBound(0) | array.GetLowerBound(1)) != 0)
            throw new NotSupportedException("A model's arrays must be indexed from 0.");

        return MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<byte, TData>(ref MemoryMarshal.GetArrayDataReference(array)), array.Length);
    }

    /// <summary>The elements that a loop steps through, if its count is not negative. It throws as the loop's indexer would.</summary>
    /// <remarks>The span's length is the count on every path, so the JIT checks no index in the loop.</remarks>
    [MethodImpl(Compile.Inline)]
    public static Span<TData> Steps<TData>(Span<TData> span, int start, int count) =>
        MemoryMarshal.CreateSpan(ref Unsafe.Add(ref MemoryMarshal.GetReference(span), FirstStep(start, count, span.Length)), count);

    /// <inheritdoc cref="Steps"/>
    [MethodImpl(Compile.Inline)]
    public static ReadOnlySpan<TData> ReadSteps<TData>(ReadOnlySpan<TData> span, int start, int count) =>
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.Add(ref MemoryMarshal.GetReference(span), FirstStep(start, count, span.Length)), count);

    /// <summary>The elements that a loop of any count steps through. It throws as the loop's indexer would.</summary>
    [MethodImpl(Compile.Inline)]
    public static Span<TData> Run<TData>(Span<TData> span, int start, int count) => Steps(span, start, Math.Max(count, 0));

    /// <inheritdoc cref="Run"/>
    [MethodImpl(Compile.Inline)]
    public static ReadOnlySpan<TData> ReadRun<TData>(ReadOnlySpan<TData> span, int start, int count) => ReadSteps(span, start, Math.Max(count, 0));

    /// <summary>A vector of consecutive elements.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<double> Load(ReadOnlySpan<double> run, int index) =>
        Vector.LoadUnsafe(in MemoryMarshal.GetReference(run.Slice(index, Vector<double>.Count)));

    /// <inheritdoc cref="Load(ReadOnlySpan{double}, int)"/>
    [MethodImpl(Compile.Inline)]
    public static Vector<double> Load(ReadOnlySpan<float> run, int index) => index <= run.Length - Vector<float>.Count
        ? Vector.WidenLower(new Vector<float>(run[index..]))
        : Gather<double, float>(run, Vector.CreateSequence(index, 1));

    /// <summary>Writes consecutive elements.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Store(Span<double> run, int index, Vector<double> values) =>
        values.StoreUnsafe(ref MemoryMarshal.GetReference(run.Slice(index, Vector<double>.Count)));

    /// <summary>Adds to consecutive elements.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Add(Span<double> run, int index, Vector<double> values)
    {
        ref double first = ref MemoryMarshal.GetReference(run.Slice(index, Vector<double>.Count));
        (Vector.LoadUnsafe(in first) + values).StoreUnsafe(ref first);
    }

    /// <summary>The element at each lane's index.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<double> Gather(ReadOnlySpan<double> data, Vector<int> index)
    {
        int first = index[0];
        if (index == Vector.CreateSequence(first, 1) && (ulong)(uint)first + (uint)Vector<double>.Count <= (uint)data.Length)
            return Vector.LoadUnsafe(in MemoryMarshal.GetReference(data), (uint)first);

        return Vector<double>.Count == Vector256<double>.Count
            ? Vector256.Create(data[first], data[index[1]], data[index[2]], data[index[3]]).AsVector()
            : Gather<double, double>(data, index);
    }

    /// <inheritdoc cref="Gather(ReadOnlySpan{double}, Vector{int})"/>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Vector<T> Gather<T, TData>(ReadOnlySpan<TData> data, Vector<int> index)
        where T : unmanaged, INumberBase<T>
        where TData : INumberBase<TData>
    {
        LaneValues<T> lanes = default;
        for (int lane = 0; lane < Vector<T>.Count; lane++)
            lanes[lane] = T.CreateTruncating(data[index[lane]]);

        return new Vector<T>((ReadOnlySpan<T>)lanes);
    }

    /// <inheritdoc cref="Gather(ReadOnlySpan{double}, Vector{int})"/>
    [MethodImpl(Compile.Inline)]
    public static Vector<int> GatherIntegers<T>(ReadOnlySpan<int> data, Vector<int> index) => Vector<T>.Count == Vector128<int>.Count
        ? Vector128.Create(data[index[0]], data[index[1]], data[index[2]], data[index[3]]).AsVector()
        : GatherIntegers(data, index, Vector<T>.Count);

    /// <summary>Adds each running lane to the element at its index.</summary>
    [MethodImpl(Compile.Inline)]
    public static void Scatter(Span<double> sums, Vector<int> index, Vector<double> values, Vector<double> mask)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            if (Has(mask, lane))
                sums[index[lane]] += values[lane];
        }
    }

    /// <summary>Copies one row's data into its lane of consecutive vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Spread<TData>(ReadOnlySpan<TData> run, Span<Vector<double>> columns, int lane)
        where TData : INumberBase<TData>
    {
        var numbers = MemoryMarshal.Cast<Vector<double>, double>(columns);
        for (int index = 0; index < run.Length; index++)
            numbers[(index * Vector<double>.Count) + lane] = double.CreateTruncating(run[index]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Vector<int> GatherIntegers(ReadOnlySpan<int> data, Vector<int> index, int count)
    {
        LaneValues<int> lanes = default;
        for (int lane = 0; lane < count; lane++)
            lanes[lane] = data[index[lane]];

        return new Vector<int>((ReadOnlySpan<int>)lanes);
    }
}
