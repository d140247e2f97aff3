using System.Numerics;

namespace Composable;

/// <summary>Facts about the rounding of <typeparamref name="T"/>, and conversions that compile to nothing or to one instruction.</summary>
internal static class Precision<T>
    where T : IFloatingPointIeee754<T>
{
    /// <summary>The gap between 1 and the next number.</summary>
    public static double Epsilon => typeof(T) == typeof(float) ? 1.1920928955078125e-7 : 2.220446049250313e-16;

    /// <summary>The change in an objective's value that cannot be told from the rounding in its sum.</summary>
    public static double Noise(double value) => (typeof(T) == typeof(float) ? 2 : 16) * Epsilon * Math.Abs(value);
}

internal static class NumberConversions
{
    public static double ToDouble<T>(this T value)
        where T : INumberBase<T> => double.CreateTruncating(value);

    public static T To<T>(this double value)
        where T : INumberBase<T> => T.CreateTruncating(value);
}
