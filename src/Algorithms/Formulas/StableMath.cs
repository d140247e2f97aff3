namespace Composable;

/// <summary>
/// Functions that neither overflow nor cancel where their textbook formulas do. The generator can differentiate them all.
/// </summary>
public static partial class StableMath
{
    /// <summary>log(1 + eˣ).</summary>
    public static double Softplus(double x) => Math.Max(x, 0) + Log1P(Math.Exp(-Math.Abs(x)));

    /// <summary>1/(1 + e⁻ˣ).</summary>
    public static double Sigmoid(double x) => Math.Exp(Math.Min(x, 0)) / (1 + Math.Exp(-Math.Abs(x)));

    /// <summary>log(cosh x), accurate near 0.</summary>
    public static double LogCosh(double x) => Math.Abs(x) < 1
        ? 0.5 * Log1P(Math.Sinh(x) * Math.Sinh(x))
        : Math.Abs(x) - Math.Log(2) + Log1P(Math.Exp(-2 * Math.Abs(x)));

    /// <summary>log(1 + x), accurate near 0.</summary>
    public static double Log1P(double x) => FormulaMath.Log1P(x);

    /// <summary>eˣ − 1, accurate near 0.</summary>
    public static double ExpM1(double x) => FormulaMath.ExpM1(x);

    /// <summary>x·log y, and 0 where x is 0.</summary>
    public static double XLogY(double x, double y) => x == 0 ? 0 : x * Math.Log(y);
}
