using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>
/// A loss applied to a tile of rows. One virtual call a tile keeps losses and matrix layouts from multiplying each other's code.
/// Each span has room for whole vectors, and what lies past the first <c>count</c> items is overwritten.
/// A row of weight 0 gives 0, even where its loss overflows.
/// </summary>
internal abstract class LossKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Enough trials to double a step up to 2⁵⁰ and then halve it as often.</summary>
    private const int SearchTrials = 100;

    /// <summary>Whether the loss is known to be convex and never negative.</summary>
    public bool IsTame { get; init; }

    /// <summary>Returns Σ weight·ℓ and writes weight·ℓ′.</summary>
    public abstract double Evaluate(int count, Span<T> outputs, Span<T> labels, Span<T> weights, Span<T> slopes);

    /// <summary>Writes weight·ℓ″.</summary>
    public abstract void Curvatures(int count, Span<T> outputs, Span<T> labels, Span<T> weights, Span<T> curvatures);

    public abstract T Slope(T output, T label);

    /// <summary>
    /// The greatest ℓ″ on the way from an output of 0 to the best output for a label. It is the
    /// true bound wherever a built-in loss has one.
    /// </summary>
    public double MostCurvature(T label)
    {
        // Double the step until the slope changes sign, and then halve it.
        double side = Math.CopySign(1, -Slope(T.Zero, label).ToDouble());
        double output = 0, step = 1, most = Curvature(0, label);
        bool hasPassed = false;
        for (int trial = 0; trial < SearchTrials; trial++)
        {
            double next = output + (side * step);
            if (side * Slope(next.To<T>(), label).ToDouble() < 0)
            {
                output = next;
                most = double.MaxNumber(most, Curvature(output, label));
            }
            else
            {
                hasPassed = true;
            }

            step *= hasPassed ? 0.5 : 2;
        }

        return most;
    }

    protected abstract double Curvature(double output, T label);

    /// <summary>
    /// Fills the lanes after the last row with copies of it that have weight 0. A user's loss runs on every lane, and may
    /// throw on a label or an output that no row has.
    /// </summary>
    [MethodImpl(Compile.OutOfLine)]
    protected static void PadLastVector(int count, Span<T> outputs, Span<T> labels, Span<T> weights)
    {
        int rest = count % Vector<T>.Count;
        if (rest == 0)
            return;

        var isRow = Simd.FirstLanes<T>(rest);
        Pad(outputs[(count - rest)..], isRow, outputs[count - 1]);
        Pad(labels[(count - rest)..], isRow, labels[count - 1]);
        Pad(weights[(count - rest)..], isRow, T.Zero);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pad(Span<T> lanes, Vector<T> isRow, T filler) =>
        Vector.ConditionalSelect(isRow, new Vector<T>(lanes), new Vector<T>(filler)).CopyTo(lanes);
}

internal sealed class LossKernel<T, TLoss>(TLoss loss) : LossKernel<T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TLoss : struct, ILoss
{
    [MethodImpl(Compile.OutOfLine)]
    public override double Evaluate(int count, Span<T> outputs, Span<T> labels, Span<T> weights, Span<T> slopes)
    {
        PadLastVector(count, outputs, labels, weights);
        var local = loss;
        var sum = Vector<T>.Zero;
        for (int i = 0; i < count; i += Vector<T>.Count)
        {
            var weight = Load(weights, i);
            var value = Weighted(weight, local.Evaluate(Load(outputs, i), Load(labels, i), out var slope));
            Weighted(weight, slope).StoreUnsafe(ref MemoryMarshal.GetReference(slopes), (nuint)i);
            sum += value;
        }

        double total = 0;
        for (int lane = 0; lane < Vector<T>.Count; lane++)
            total += sum[lane].ToDouble();

        return total;
    }

    [MethodImpl(Compile.OutOfLine)]
    public override void Curvatures(int count, Span<T> outputs, Span<T> labels, Span<T> weights, Span<T> curvatures)
    {
        PadLastVector(count, outputs, labels, weights);
        var local = loss;
        for (int i = 0; i < count; i += Vector<T>.Count)
        {
            var curvature = Weighted(Load(weights, i), local.Curvature(Load(outputs, i), Load(labels, i)));
            curvature.StoreUnsafe(ref MemoryMarshal.GetReference(curvatures), (nuint)i);
        }
    }

    public override T Slope(T output, T label) => loss.Slope(output, label);

    protected override double Curvature(double output, T label) =>
        loss.Curvature(Simd.Constant<T>(output), new Vector<T>(label))[0].ToDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Weighted(Vector<T> weight, Vector<T> value) =>
        Vector.AndNot(weight * value, Vector.Equals(weight, Vector<T>.Zero));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Load(ReadOnlySpan<T> values, int index) =>
        Vector.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)index);
}
