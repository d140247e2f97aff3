using System.Numerics;

namespace Composable.Authoring;

/// <summary>
/// Conversions between a run's number type and the doubles that its scalars are. Each compiles to at most one
/// instruction.
/// </summary>
public static class NumberConversions
{
    /// <summary>The value as a double.</summary>
    public static double ToDouble<T>(this T value)
        where T : INumberBase<T> => double.CreateTruncating(value);

    /// <summary>The value as a <typeparamref name="T"/>.</summary>
    public static T To<T>(this double value)
        where T : INumberBase<T> => T.CreateTruncating(value);
}
