using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// A seeded SplitMix64 stream. Unlike <see cref="Random"/> it is a value, so it costs no allocation and can be copied.
/// </summary>
/// <param name="seed">Any number; equal seeds give equal streams.</param>
public struct RandomSource(long seed)
{
    private ulong _state = (ulong)seed;

    /// <summary>64 random bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong NextBits()
    {
        // The increment, shifts and multipliers are those that define SplitMix64.
        _state += 0x9E3779B97F4A7C15;
        ulong bits = _state;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    /// <summary>A whole number from 0 up to, but not including, <paramref name="count"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    /// <summary>A number in [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NextDouble() => (long)(NextBits() >> 11) * (1.0 / (1L << 53));

    /// <summary>Writes independent standard normal numbers.</summary>
    public void FillGaussian<T>(Span<T> destination)
        where T : System.Numerics.INumberBase<T>
    {
        // Marsaglia's polar method gives two at a time.
        int i = 0;
        while (i < destination.Length)
        {
            double u = (2 * NextDouble()) - 1;
            double v = (2 * NextDouble()) - 1;
            double square = (u * u) + (v * v);
            if (square is >= 1 or 0)
                continue;

            double scale = Math.Sqrt(-2 * Math.Log(square) / square);
            destination[i] = (u * scale).To<T>();
            if (i + 1 < destination.Length)
                destination[i + 1] = (v * scale).To<T>();
            i += Math.Min(2, destination.Length - i);
        }
    }
}
