namespace Composable;

/// <summary>
/// Losses that give outliers less weight, for <see cref="LeastSquaresAttribute.Loss"/>. Each takes a row's sum of squares s and the
/// size c of residual at which it starts to differ from s. Each is NaN unless c is positive.
/// </summary>
public static class Robust
{
    /// <summary>s up to c², and 2c√s − c² beyond. An outlier pulls with a constant force, and a convex fit stays convex.</summary>
    public static double Huber(double s, double scale) => !(scale > 0) ? double.NaN : s <= scale * scale ? s : scale * ((2 * Math.Sqrt(s)) - scale);

    /// <summary>c²·log(1 + s/c²). A far outlier hardly pulls at all, but the fit may have several minima.</summary>
    public static double Cauchy(double s, double scale) => scale > 0 ? scale * scale * StableMath.Log1P(s / (scale * scale)) : double.NaN;

    /// <summary>2c²·(√(1 + s/c²) − 1), a smooth version of <see cref="Huber"/>.</summary>
    public static double SoftL1(double s, double scale) => scale > 0 ? 2 * s / (1 + Math.Sqrt(1 + (s / (scale * scale)))) : double.NaN;
}
