using System.Numerics;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

internal static class Norms
{
    /// <summary>The Euclidean norm, without overflow or underflow: 0 only for zeros, and finite whenever it can be.</summary>
    public static double Euclidean<T>(ReadOnlySpan<T> values)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var vectors = MemoryMarshal.Cast<T, Vector<T>>(values);
        var sums = Vector<T>.Zero;
        foreach (var vector in vectors)
            sums += vector * vector;

        T sum = Vector.Sum(sums);
        foreach (T value in values[(vectors.Length * Vector<T>.Count)..])
            sum += value * value;

        if (T.IsNormal(sum))
            return Math.Sqrt(sum.ToDouble());

        // The squares have left the range of normal numbers, unless all values are 0.
        return MemoryMarshal.AsBytes(values).ContainsAnyExcept((byte)0) ? Rescaled(values) : 0;
    }

    private static double Rescaled<T>(ReadOnlySpan<T> values)
        where T : IFloatingPointIeee754<T>
    {
        double largest = 0, sum = 0;
        foreach (T value in values)
            largest = Math.Max(largest, Math.Abs(value.ToDouble()));

        if (largest == 0 || !double.IsFinite(largest))
            return largest;

        foreach (T value in values)
            sum += Math.Pow(value.ToDouble() / largest, 2);

        return largest * Math.Sqrt(sum);
    }
}
