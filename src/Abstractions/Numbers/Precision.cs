using System.Diagnostics.CodeAnalysis;
using System.Numerics;

namespace Composable.Authoring;

/// <summary>Facts about the rounding of <typeparamref name="T"/>.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
[SuppressMessage("Design", "CA1000", Justification = "No argument could name the type.")]
public static class Precision<T>
    where T : IFloatingPointIeee754<T>
{
    /// <summary>The gap between 1 and the next number.</summary>
    public static double Epsilon => typeof(T) == typeof(float) ? 1.1920928955078125e-7 : 2.220446049250313e-16;

    /// <summary>The roundings in an objective's value. Sums of floats are mostly kept in double, so they have fewer.</summary>
    private static double Roundings => typeof(T) == typeof(float) ? 2 : 16;

    /// <summary>The change in an objective's value that cannot be told from the rounding in its sum.</summary>
    public static double Noise(double value) => Roundings * Epsilon * Math.Abs(value);
}
