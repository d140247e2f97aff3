namespace Composable;

/// <summary>The half-widths of 95% intervals, in standard errors.</summary>
internal static class Quantiles
{
    public const double Normal = 1.959963984540054;

    private const double Coverage = 0.95;

    /// <summary>Above the half-width for one degree of freedom, which is 12.7.</summary>
    private const double Widest = 13;

    /// <summary>For Student's t with ν ≥ 1 degrees of freedom, where t²/(ν + t²) has the distribution Beta(½, ν/2).</summary>
    public static double Student(double degrees) =>
        Roots.Find(t => StableMath.RegularizedBeta(0.5, degrees / 2, t * t / (degrees + (t * t))) - Coverage, 1, Widest);
}
