using System.ComponentModel;
using System.Numerics;
using static System.FormattableString;

namespace Composable.Authoring;

/// <summary>Checks of settings, for generated options.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Guard
{
    /// <summary>Returns <paramref name="value"/> if <paramref name="isValid"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is not.</exception>
    public static T Setting<T>(T value, bool isValid, string name, string range) =>
        isValid ? value : throw new ArgumentOutOfRangeException(name, Invariant($"{name} must be {range}, but is {value}."));

    /// <summary>The constraint on a number type lets through others, such as Half, for which there is no vector code.</summary>
    internal static void NumberType<T>()
    {
        if (typeof(T) != typeof(double) && typeof(T) != typeof(float))
            throw new NotSupportedException($"The number types float and double are supported, but {typeof(T).Name} is not. Convert to one of them.");
    }

    internal static T? AtLeast<T>(T? value, T least, string name)
        where T : struct, INumber<T> =>
        value is null || value >= least ? value : Setting(value, false, name, Invariant($"at least {least}"));
}
