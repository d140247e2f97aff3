using Composable.Kernels.Special;

namespace Composable.Authoring;

// The special functions of StableMath and their derivatives, lane by lane. Floats are computed as doubles. The variable comes first.
public static unsafe partial class FormulaMath
{
    /// <summary>log |Γ(x)|.</summary>
    public static Vector<T> LogGamma<T>(Vector<T> x) => InDouble(x, &Gamma.Log);

    /// <summary>A derivative of the digamma function, which itself has the order 0.</summary>
    public static Vector<T> Polygamma<T>(Vector<T> x, int order) => typeof(T) == typeof(float)
        ? Narrow<T>(Gamma.Polygamma(Lower(x), order), Gamma.Polygamma(Upper(x), order))
        : Gamma.Polygamma(x.As<T, double>(), order).As<double, T>();

    /// <summary>The same at x + h, less that at x. Neither may be negative.</summary>
    public static Vector<T> PolygammaRise<T>(Vector<T> x, Vector<T> h, int order) => typeof(T) == typeof(float)
        ? Narrow<T>(GammaRise.OfPolygamma(Lower(x), Lower(h), order), GammaRise.OfPolygamma(Upper(x), Upper(h), order))
        : GammaRise.OfPolygamma(x.As<T, double>(), h.As<T, double>(), order).As<double, T>();

    /// <summary>log B(a, b).</summary>
    public static Vector<T> LogBeta<T>(Vector<T> a, Vector<T> b) => InDouble(a, b, &Beta.Log);

    /// <summary>erf x.</summary>
    public static Vector<T> Erf<T>(Vector<T> x) => InDouble(x, &Normal.Erf);

    /// <summary>1 − erf x.</summary>
    public static Vector<T> Erfc<T>(Vector<T> x) => InDouble(x, &Normal.Erfc);

    /// <summary>Φ(x).</summary>
    public static Vector<T> NormalCdf<T>(Vector<T> x) => InDouble(x, &Normal.Cdf);

    /// <summary>Φ⁻¹(p).</summary>
    public static Vector<T> NormalQuantile<T>(Vector<T> p) => InDouble(p, &Normal.Quantile);

    /// <summary>φ(t)/Φ(−t) − t, for t ≥ 0.</summary>
    public static Vector<T> MillsGap<T>(Vector<T> t) => InDouble(t, &Normal.MillsGap);

    /// <summary>log I₀(x).</summary>
    public static Vector<T> LogBesselI0<T>(Vector<T> x) => InDouble(x, &Bessel.LogI0);

    /// <summary>I₁(x)/I₀(x).</summary>
    public static Vector<T> BesselRatio<T>(Vector<T> x) => InDouble(x, &Bessel.Ratio);

    /// <summary>The slope of I₁(x)/I₀(x).</summary>
    public static Vector<T> BesselRatioSlope<T>(Vector<T> x) => InDouble(x, &Bessel.RatioSlope);

    /// <summary>P(a, x).</summary>
    public static Vector<T> LowerGamma<T>(Vector<T> x, Vector<T> a) => InDouble(x, a, &Incomplete.LowerGamma);

    /// <summary>1 − P(a, x).</summary>
    public static Vector<T> UpperGamma<T>(Vector<T> x, Vector<T> a) => InDouble(x, a, &Incomplete.UpperGamma);

    /// <summary>The slope of P(a, x) in x.</summary>
    public static Vector<T> GammaDensity<T>(Vector<T> x, Vector<T> a) => InDouble(x, a, &Densities.OfGamma);

    /// <summary>The curvature of P(a, x) in x.</summary>
    public static Vector<T> GammaDensitySlope<T>(Vector<T> x, Vector<T> a) => InDouble(x, a, &Densities.SlopeOfGamma);

    /// <summary>Iₓ(a, b).</summary>
    public static Vector<T> LowerBeta<T>(Vector<T> x, Vector<T> a, Vector<T> b) => InDouble(x, a, b, &Incomplete.OfBeta);

    /// <summary>The slope of Iₓ(a, b) in x.</summary>
    public static Vector<T> BetaDensity<T>(Vector<T> x, Vector<T> a, Vector<T> b) => InDouble(x, a, b, &Densities.OfBeta);

    /// <summary>The curvature of Iₓ(a, b) in x.</summary>
    public static Vector<T> BetaDensitySlope<T>(Vector<T> x, Vector<T> a, Vector<T> b) => InDouble(x, a, b, &Densities.SlopeOfBeta);

    private static Vector<T> InDouble<T>(Vector<T> x, delegate*<Vector<double>, Vector<double>> f) => typeof(T) == typeof(float)
        ? Narrow<T>(f(Lower(x)), f(Upper(x)))
        : f(x.As<T, double>()).As<double, T>();

    private static Vector<T> InDouble<T>(Vector<T> x, Vector<T> y, delegate*<Vector<double>, Vector<double>, Vector<double>> f) =>
        typeof(T) == typeof(float)
            ? Narrow<T>(f(Lower(x), Lower(y)), f(Upper(x), Upper(y)))
            : f(x.As<T, double>(), y.As<T, double>()).As<double, T>();

    private static Vector<T> InDouble<T>(
        Vector<T> x, Vector<T> y, Vector<T> z, delegate*<Vector<double>, Vector<double>, Vector<double>, Vector<double>> f) =>
        typeof(T) == typeof(float)
            ? Narrow<T>(f(Lower(x), Lower(y), Lower(z)), f(Upper(x), Upper(y), Upper(z)))
            : f(x.As<T, double>(), y.As<T, double>(), z.As<T, double>()).As<double, T>();

    private static Vector<double> Lower<T>(Vector<T> floats) => Vector.WidenLower(floats.As<T, float>());

    private static Vector<double> Upper<T>(Vector<T> floats) => Vector.WidenUpper(floats.As<T, float>());

    private static Vector<T> Narrow<T>(Vector<double> lower, Vector<double> upper) => Vector.Narrow(lower, upper).As<float, T>();
}
