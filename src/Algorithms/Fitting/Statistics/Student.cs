namespace Composable;

/// <summary>Student's t with ν > 0 degrees of freedom, where t²/(ν + t²) has the distribution Beta(½, ν/2). With ν = ∞ it is the normal.</summary>
internal static class Student
{
    /// <summary>Beyond this ν the normal is nearer to the truth than a beta function of a rounded argument is.</summary>
    private const double MostDegrees = 1e9;

    /// <summary>The chance of a value at least this far from 0.</summary>
    public static double Tails(double t, double degrees) =>
        degrees > MostDegrees ? StableMath.Erfc(Math.Abs(t) / Math.Sqrt(2))
        : Math.Abs(t) < 1 ? 1 - StableMath.RegularizedBeta(0.5, degrees / 2, t * t / (degrees + (t * t)))
        : StableMath.RegularizedBeta(degrees / 2, 0.5, degrees / (degrees + (t * t)));

    /// <summary>The half-width of an interval, in standard errors.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The level is no share.</exception>
    public static double HalfWidth(double level, double degrees)
    {
        Guard.Setting(level, level is > 0 and < 1, nameof(level), "between 0 and 1, such as 0.95");
        return degrees > MostDegrees ? -StableMath.NormalQuantile((1 - level) / 2)
            : degrees > 0 ? Roots.Find(t => Tails(t, degrees) - (1 - level), 0, double.PositiveInfinity)
            : double.PositiveInfinity;
    }
}
