using System.Numerics;

namespace Composable.StandIns;

/// <summary>What a stand-in can say beyond C#. The reader has a rule for each, and the bodies show only their values.</summary>
internal static class Marks
{
    /// <summary>The value, with the slope 0.</summary>
    public static double Frozen(double x) => x;

    /// <inheritdoc cref="Frozen(double)"/>
    public static float Frozen(float x) => x;

    /// <summary>0, which changes <paramref name="gain"/> times as fast as <paramref name="x"/>.</summary>
    public static double Linear(double x, double gain) => 0;

    /// <summary>A variable of its own with the value <paramref name="x"/>. It counts as varying if <paramref name="like"/> does.</summary>
    public static double Probe(double x, double like) => x;

    /// <summary>The frozen slope of a value in a probe.</summary>
    public static double SlopeOf(double value, double probe) => double.NaN;

    public static (double Real, double Imaginary) Parts(Complex z) => (z.Real, z.Imaginary);

    public static Complex Whole(double real, double imaginary) => new(real, imaginary);
}
