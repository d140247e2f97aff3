using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>
/// A loss applied to a tile of rows. One virtual call a tile keeps losses and matrix layouts from multiplying each other's code.
/// Each span has room for whole vectors; what lies past the first <c>count</c> items may be read or written, and does not matter.
/// A row of weight 0 gives 0, even where its loss overflows.
/// </summary>
internal abstract class LossKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Whether the loss is known to be convex and never negative.</summary>
    public bool IsTame { get; init; }

    /// <summary>Returns Σ weight·ℓ and writes weight·ℓ′.</summary>
    public abstract double Evaluate(int count, ReadOnlySpan<T> outputs, ReadOnlySpan<T> labels, ReadOnlySpan<T> weights, Span<T> slopes);

    /// <summary>Writes weight·ℓ″.</summary>
    public abstract void Curvatures(int count, ReadOnlySpan<T> outputs, ReadOnlySpan<T> labels, ReadOnlySpan<T> weights, Span<T> curvatures);

    public abstract T Slope(T output, T label);

    /// <summary>The greatest ℓ″ on the way from an output of 0 to the best output for a label. It is the true bound wherever a built-in loss has one.</summary>
    public double MostCurvature(T label)
    {
        // Double the step until the slope changes sign, and then halve it.
        double side = Math.CopySign(1, -Slope(T.Zero, label).ToDouble()), output = 0, step = 1, most = Curvature(0, label);
        bool hasPassed = false;
        for (int trial = 0; trial < 100; trial++, step *= hasPassed ? 0.5 : 2)
        {
            if (side * Slope((output + (side * step)).To<T>(), label).ToDouble() < 0)
                most = double.MaxNumber(most, Curvature(output += side * step, label));
            else
                hasPassed = true;
        }

        return most;
    }

    protected abstract double Curvature(double output, T label);
}

internal sealed class LossKernel<T, TLoss>(TLoss loss) : LossKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLoss : struct, ILoss
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Evaluate(int count, ReadOnlySpan<T> outputs, ReadOnlySpan<T> labels, ReadOnlySpan<T> weights, Span<T> slopes)
    {
        var local = loss;
        var sum = Vector<T>.Zero;
        for (int i = 0; i < count; i += Vector<T>.Count)
        {
            var weight = Load(weights, i);
            var value = Weighted(weight, local.Evaluate(Load(outputs, i), Load(labels, i), out var slope));
            Weighted(weight, slope).StoreUnsafe(ref MemoryMarshal.GetReference(slopes), (nuint)i);
            sum += i + Vector<T>.Count <= count ? value : value & Simd.FirstLanes<T>(count - i);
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
            Weighted(Load(weights, i), local.Curvature(Load(outputs, i), Load(labels, i))).StoreUnsafe(ref MemoryMarshal.GetReference(curvatures), (nuint)i);
    }

    public override T Slope(T output, T label) => loss.Slope(output, label);

    protected override double Curvature(double output, T label) => loss.Curvature(Simd.Constant<T>(output), new Vector<T>(label))[0].ToDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Weighted(Vector<T> weight, Vector<T> value) => Vector.AndNot(weight * value, Vector.Equals(weight, Vector<T>.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Load(ReadOnlySpan<T> values, int index) => Vector.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)index);
}
