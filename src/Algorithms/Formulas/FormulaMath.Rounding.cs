using System.Runtime.CompilerServices;

namespace Composable.Authoring;

// Rounding, lane by lane.
public static partial class FormulaMath
{
    /// <summary>The whole number at or below x.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> Floor<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Vector.Floor(x.As<T, float>()).As<float, T>()
        : Vector.Floor(x.As<T, double>()).As<double, T>();

    /// <summary>The whole number at or above x.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> Ceiling<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Vector.Ceiling(x.As<T, float>()).As<float, T>()
        : Vector.Ceiling(x.As<T, double>()).As<double, T>();

    /// <summary>The nearest whole number, and the even one at a tie.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> Round<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Vector.Round(x.As<T, float>()).As<float, T>()
        : Vector.Round(x.As<T, double>()).As<double, T>();

    /// <summary>The whole part of x.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> Truncate<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Vector.Truncate(x.As<T, float>()).As<float, T>()
        : Vector.Truncate(x.As<T, double>()).As<double, T>();

    /// <summary>The nearest float, as a cast to float and back gives it.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> ToFloat<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? x
        : Vector.WidenLower(Vector.Narrow(x.As<T, double>(), x.As<T, double>())).As<double, T>();
}
