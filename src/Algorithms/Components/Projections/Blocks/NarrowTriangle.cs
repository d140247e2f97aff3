using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>
/// A Cholesky factor R, rounded to float, with each row stored from its diagonal on. That takes a quarter of the memory. Rounding the
/// factor disturbs a solve only by the root of the condition number, which rounding the matrix would by all of it.
/// </summary>
internal static class NarrowTriangle<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Packs a square factor with each column times its scale, which must bring it into the range of float.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Pack(ReadOnlySpan<T> factor, ReadOnlySpan<T> scales, Span<float> packed)
    {
        for (int i = 0; i < scales.Length; i++)
        {
            ReadOnlySpan<T> row = factor.Slice(i * (scales.Length + 1), scales.Length - i), by = scales[i..];
            for (int j = 0; j < row.Length; j++)
                packed[j] = float.CreateTruncating(row[j] * by[j]);

            packed = packed[row.Length..];
        }
    }

    /// <summary>v ← R⁻¹R⁻ᵀv.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(ReadOnlySpan<float> packed, Span<T> vector)
    {
        int start = 0;
        for (int i = 0; i < vector.Length; i++)
        {
            var row = packed.Slice(start, vector.Length - i);
            vector[i] /= T.CreateTruncating(row[0]);
            AddScaled(vector[(i + 1)..], -vector[i], row[1..]);
            start += row.Length;
        }

        for (int i = vector.Length - 1; i >= 0; i--)
        {
            start -= vector.Length - i;
            var row = packed.Slice(start, vector.Length - i);
            vector[i] = (vector[i] - Dot(vector[(i + 1)..], row[1..])) / T.CreateTruncating(row[0]);
        }
    }

    // Both passes begin with the items that fill no vector. The vectors then stay in place from row to row, so no load straddles two stores.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(Span<T> y, T factor, ReadOnlySpan<float> x)
    {
        int odd = x.Length % Vector<float>.Count;
        for (int j = 0; j < odd; j++)
            y[j] += factor * T.CreateTruncating(x[j]);

        var xs = MemoryMarshal.Cast<float, Vector<float>>(x[odd..]);
        var ys = MemoryMarshal.Cast<T, Vector<T>>(y[odd..]);
        var by = new Vector<T>(factor);
        for (int j = 0; j < xs.Length; j++)
        {
            if (typeof(T) == typeof(float))
            {
                ys[j] += by * xs[j].As<float, T>();
                continue;
            }

            ys[2 * j] += by * Vector.WidenLower(xs[j]).As<double, T>();
            ys[(2 * j) + 1] += by * Vector.WidenUpper(xs[j]).As<double, T>();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Dot(ReadOnlySpan<T> y, ReadOnlySpan<float> x)
    {
        int odd = x.Length % Vector<float>.Count;
        var xs = MemoryMarshal.Cast<float, Vector<float>>(x[odd..]);
        var ys = MemoryMarshal.Cast<T, Vector<T>>(y[odd..]);
        Vector<T> sums = default;
        for (int j = xs.Length - 1; j >= 0; j--)
        {
            sums += typeof(T) == typeof(float)
                ? ys[j] * xs[j].As<float, T>()
                : (ys[2 * j] * Vector.WidenLower(xs[j]).As<double, T>()) + (ys[(2 * j) + 1] * Vector.WidenUpper(xs[j]).As<double, T>());
        }

        T sum = Vector.Sum(sums);
        for (int j = odd - 1; j >= 0; j--)
            sum += y[j] * T.CreateTruncating(x[j]);

        return sum;
    }
}
