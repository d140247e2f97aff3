using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>
/// A loss applied to a tile of rows. One virtual call a tile keeps losses and matrix layouts from multiplying each other's code.
/// Each span has room for whole vectors; what lies past the first <c>count</c> items may be read or written, and does not matter.
/// </summary>
internal abstract class LossKernel<T>
{
    public abstract double MostCurvature { get; }

    /// <summary>Returns Σ weight·ℓ and writes weight·ℓ′.</summary>
    public abstract double Evaluate(int count, ReadOnlySpan<T> outputs, ReadOnlySpan<T> labels, ReadOnlySpan<T> weights, Span<T> slopes);

    /// <summary>Writes weight·ℓ″.</summary>
    public abstract void Curvatures(int count, ReadOnlySpan<T> outputs, ReadOnlySpan<T> labels, ReadOnlySpan<T> weights, Span<T> curvatures);

    public abstract T Slope(T output, T label);
}

internal sealed class LossKernel<T, TLoss>(TLoss loss) : LossKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLoss : struct, ILoss<T>
{
    public override double MostCurvature => loss.MostCurvature;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Evaluate(int count, ReadOnlySpan<T> outputs, ReadOnlySpan<T> labels, ReadOnlySpan<T> weights, Span<T> slopes)
    {
        var local = loss;
        var sum = Vector<T>.Zero;
        for (int i = 0; i < count; i += Vector<T>.Count)
        {
            var weight = Load(weights, i);
            var value = local.Evaluate(Load(outputs, i), Load(labels, i), out var slope);
            (weight * slope).StoreUnsafe(ref MemoryMarshal.GetReference(slopes), (nuint)i);
            sum += i + Vector<T>.Count <= count ? weight * value : (weight * value) & Simd.FirstLanes<T>(count - i);
        }

        double total = 0;
        for (int lane = 0; lane < Vector<T>.Count; lane++)
            total += sum[lane].ToDouble();

        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Curvatures(int count, ReadOnlySpan<T> outputs, ReadOnlySpan<T> labels, ReadOnlySpan<T> weights, Span<T> curvatures)
    {
        var local = loss;
        for (int i = 0; i < count; i += Vector<T>.Count)
            (Load(weights, i) * local.Curvature(Load(outputs, i), Load(labels, i))).StoreUnsafe(ref MemoryMarshal.GetReference(curvatures), (nuint)i);
    }

    public override T Slope(T output, T label) => loss.Slope(output, label);

    private static Vector<T> Load(ReadOnlySpan<T> values, int index) => Vector.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)index);
}
