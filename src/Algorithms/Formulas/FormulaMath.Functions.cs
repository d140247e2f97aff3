using System.Runtime.CompilerServices;

namespace Composable.Authoring;

// Elementary functions. Those of vectors have the special cases of Math, lane by lane.
public static partial class FormulaMath
{
    /// <summary>eˣ.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> Exp<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.Exp(x.As<T, float>()).As<float, T>()
        : Elementary.Exp(x.As<T, double>()).As<double, T>();

    /// <summary>2ˣ.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe Vector<T> Exp2<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.InDouble(x.As<T, float>(), &Elementary.Exp2).As<float, T>()
        : Elementary.Exp2(x.As<T, double>()).As<double, T>();

    /// <summary>10ˣ.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe Vector<T> Exp10<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.InDouble(x.As<T, float>(), &Elementary.Exp10).As<float, T>()
        : Elementary.Exp10(x.As<T, double>()).As<double, T>();

    /// <summary>eˣ for x ≤ 0.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> ExpOfNonPositive<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.ExpOfNonPositive(x.As<T, float>()).As<float, T>()
        : Elementary.ExpOfNonPositive(x.As<T, double>()).As<double, T>();

    /// <summary>For x ≤ 0, the power of two s in eˣ = s·(1 + r).</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> ExpScale<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.ExpScale(x.As<T, float>()).As<float, T>()
        : Elementary.ExpScale(x.As<T, double>()).As<double, T>();

    /// <summary>The r that goes with <see cref="ExpScale"/>.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> ExpRest<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.ExpRest(x.As<T, float>()).As<float, T>()
        : Elementary.ExpRest(x.As<T, double>()).As<double, T>();

    /// <summary>1/cosh²x, which does not overflow.</summary>
    public static T TanhSlope<T>(T x)
        where T : IFloatingPointIeee754<T>
    {
        T tail = T.Exp(-T.Abs(x + x)), half = (T.One + tail) / (T.One + T.One);
        return tail / (half * half);
    }

    /// <summary>eˣ − 1, accurate near 0.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> ExpM1<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.ExpM1(x.As<T, float>()).As<float, T>()
        : Elementary.ExpM1(x.As<T, double>()).As<double, T>();

    /// <summary>eˣ − 1, accurate near 0. The rounding of eˣ is divided out again (after Kahan).</summary>
    public static T ExpM1<T>(T x)
        where T : IFloatingPointIeee754<T> => T.Exp(x) is var power && power == T.One
            ? x
            : T.Abs(x) < T.One ? (power - T.One) * x / T.Log(power) : power - T.One;

    /// <summary>log x.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> Log<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.Log(x.As<T, float>()).As<float, T>()
        : Elementary.Log(x.As<T, double>()).As<double, T>();

    /// <summary>log₂ x.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe Vector<T> Log2<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.InDouble(x.As<T, float>(), &Elementary.Log2).As<float, T>()
        : Elementary.Log2(x.As<T, double>()).As<double, T>();

    /// <summary>log₁₀ x.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe Vector<T> Log10<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.InDouble(x.As<T, float>(), &Elementary.Log10).As<float, T>()
        : Elementary.Log10(x.As<T, double>()).As<double, T>();

    /// <summary>log(1 + x) for x in [0, 1].</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> Log1POfFraction<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.Log1POfFraction(x.As<T, float>()).As<float, T>()
        : Elementary.Log1POfFraction(x.As<T, double>()).As<double, T>();

    /// <summary>log(1 + x), accurate near 0.</summary>
    [MethodImpl(Compile.Inline)]
    public static Vector<T> Log1P<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.Log1P(x.As<T, float>()).As<float, T>()
        : Elementary.Log1P(x.As<T, double>()).As<double, T>();

    /// <summary>log(1 + x). The rounding of 1 + x is divided out again (after Kahan).</summary>
    public static T Log1P<T>(T x)
        where T : IFloatingPointIeee754<T> => T.One + x is var sum && sum == T.One
            ? x
            : sum == x ? T.Log(x) : T.Log(sum) * (x / (sum - T.One));

    /// <summary>xʸ, with the special cases of <see cref="Math.Pow"/>.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe Vector<T> Pow<T>(Vector<T> x, Vector<T> y) => typeof(T) == typeof(float)
        ? Elementary.InDouble(x.As<T, float>(), y.As<T, float>(), &Elementary.Pow).As<float, T>()
        : Elementary.Pow(x.As<T, double>(), y.As<T, double>()).As<double, T>();

    /// <summary>∛x.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe Vector<T> Cbrt<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.InDouble(x.As<T, float>(), &Elementary.Cbrt).As<float, T>()
        : Elementary.Cbrt(x.As<T, double>()).As<double, T>();

    /// <summary>sin x.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe Vector<T> Sin<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.InDouble(x.As<T, float>(), &Elementary.Sin).As<float, T>()
        : Elementary.Sin(x.As<T, double>()).As<double, T>();

    /// <summary>cos x.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe Vector<T> Cos<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.InDouble(x.As<T, float>(), &Elementary.Cos).As<float, T>()
        : Elementary.Cos(x.As<T, double>()).As<double, T>();

    /// <summary>tan x.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe Vector<T> Tan<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.InDouble(x.As<T, float>(), &Elementary.Tan).As<float, T>()
        : Elementary.Tan(x.As<T, double>()).As<double, T>();

    /// <summary>atan x.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe Vector<T> Atan<T>(Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.InDouble(x.As<T, float>(), &Elementary.Atan).As<float, T>()
        : Elementary.Atan(x.As<T, double>()).As<double, T>();

    /// <summary>The angle of the point (x, y), as <see cref="Math.Atan2"/> gives it.</summary>
    [MethodImpl(Compile.Inline)]
    public static unsafe Vector<T> Atan2<T>(Vector<T> y, Vector<T> x) => typeof(T) == typeof(float)
        ? Elementary.InDouble(y.As<T, float>(), x.As<T, float>(), &Elementary.Atan2).As<float, T>()
        : Elementary.Atan2(y.As<T, double>(), x.As<T, double>()).As<double, T>();
}
