using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Sizes in variables that are scaled by the Jacobian's columns, and so have the units of the residuals.</summary>
internal static class ScaledPoint
{
    /// <summary>The roundings, each of a term's own size, that a residual is taken to have.</summary>
    private const double Roundings = 4;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Length<T>(ReadOnlySpan<T> point, ReadOnlySpan<double> scales)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double squares = 0;
        for (int j = 0; j < point.Length; j++)
        {
            double scaled = scales[j] * point[j].ToDouble();
            squares += scaled * scaled;
        }

        return Math.Sqrt(squares);
    }

    /// <summary>
    /// The rounding error in a mean of squares. A residual is a difference of terms about as large as the scaled point, and has
    /// their error δ however small it is, so its square has 2·|r|·δ + δ².
    /// </summary>
    public static double ValueNoise<T>(double meanSquare, double pointLength)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double error = Roundings * Precision<T>.Epsilon * pointLength;
        double noise = error * ((2 * Math.Sqrt(Math.Abs(meanSquare))) + error);
        return double.IsFinite(noise) ? noise : 0;
    }
}
