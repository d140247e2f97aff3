using System.Runtime.CompilerServices;

namespace Composable.Authoring;

// The inner loops of a matrix product, with a row in each lane. A number stands for the same value in all lanes.
public static partial class FormulaLanes
{
    /// <summary>The items in one round of these loops. So many sums hide the latency of a multiply-add.</summary>
    private const int Unrolled = 4;

    /// <summary>Σ aᵢ·bᵢ, over the items of b.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Vector<double> Dot(ReadOnlySpan<double> a, ReadOnlySpan<Vector<double>> b) => DotOf<double>(new(a[..b.Length]), b);

    /// <inheritdoc cref="Dot(ReadOnlySpan{double}, ReadOnlySpan{Vector{double}})"/>
    [MethodImpl(Compile.OutOfLine)]
    public static Vector<double> Dot(ReadOnlySpan<Vector<double>> a, ReadOnlySpan<Vector<double>> b) => DotOf<Vector<double>>(new(a[..b.Length]), b);

    /// <summary>y += factor·x, over the items of y.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static void AddScaled(Span<Vector<double>> y, Vector<double> factor, ReadOnlySpan<double> x) =>
        AddScaledOf<double>(y, factor, new(x[..y.Length]));

    /// <inheritdoc cref="AddScaled(Span{Vector{double}}, Vector{double}, ReadOnlySpan{double})"/>
    [MethodImpl(Compile.OutOfLine)]
    public static void AddScaled(Span<Vector<double>> y, Vector<double> factor, ReadOnlySpan<Vector<double>> x) =>
        AddScaledOf<Vector<double>>(y, factor, new(x[..y.Length]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> DotOf<TItem>(LaneView<double, TItem> a, ReadOnlySpan<Vector<double>> items)
        where TItem : unmanaged
    {
        var b = new LaneView<double, Vector<double>>(items);
        Vector<double> first = default, second = default, third = default, fourth = default;
        int left = items.Length;
        for (; left >= Unrolled; left -= Unrolled, a = a.From(Unrolled), b = b.From(Unrolled))
        {
            first = Vector.MultiplyAddEstimate(a[0], b[0], first);
            second = Vector.MultiplyAddEstimate(a[1], b[1], second);
            third = Vector.MultiplyAddEstimate(a[2], b[2], third);
            fourth = Vector.MultiplyAddEstimate(a[3], b[3], fourth);
        }

        for (int i = 0; i < left; i++)
            first = Vector.MultiplyAddEstimate(a[i], b[i], first);

        return first + second + (third + fourth);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaledOf<TItem>(Span<Vector<double>> items, Vector<double> factor, LaneView<double, TItem> x)
        where TItem : unmanaged
    {
        var y = new LaneView<double, Vector<double>>(items);
        int left = items.Length;
        for (; left >= Unrolled; left -= Unrolled, x = x.From(Unrolled), y = y.From(Unrolled))
        {
            y[0] = Vector.MultiplyAddEstimate(factor, x[0], y[0]);
            y[1] = Vector.MultiplyAddEstimate(factor, x[1], y[1]);
            y[2] = Vector.MultiplyAddEstimate(factor, x[2], y[2]);
            y[3] = Vector.MultiplyAddEstimate(factor, x[3], y[3]);
        }

        for (int i = 0; i < left; i++)
            y[i] = Vector.MultiplyAddEstimate(factor, x[i], y[i]);
    }
}
