namespace Composable.StandIns;

/// <summary>Stands in for <see cref="Robust"/>, with the same formulas.</summary>
internal static class RobustRules
{
    public static double Huber(double s, double scale) => !(scale > 0) ? double.NaN : s <= scale * scale ? s : scale * ((2 * Math.Sqrt(s)) - scale);

    public static double Cauchy(double s, double scale) => scale > 0 ? scale * scale * StableMath.Log1P(s / (scale * scale)) : double.NaN;

    public static double SoftL1(double s, double scale) => scale > 0 ? 2 * s / (1 + Math.Sqrt(1 + (s / (scale * scale)))) : double.NaN;
}
