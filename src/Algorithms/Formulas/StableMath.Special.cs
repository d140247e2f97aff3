using Composable.Kernels.Special;
using static System.Numerics.Vector;

namespace Composable;

// Special functions. Each holds to a relative 1e-11, as its first two derivatives do, and is NaN outside its domain.
public static partial class StableMath
{
    /// <summary>log |Γ(x)|, which is ∞ at 0 and at the negative whole numbers. log n! is <c>LogGamma(n + 1)</c>.</summary>
    public static double LogGamma(double x) => Gamma.Log(Create(x))[0];

    /// <summary>ψ(x), the slope of <see cref="LogGamma"/>. It is −∞ at 0, and NaN at the negative whole numbers.</summary>
    public static double Digamma(double x) => Gamma.Polygamma(Create(x), 0)[0];

    /// <summary>log(Γ(a)·Γ(b)/Γ(a + b)) for a, b ≥ 0, accurate where either is large.</summary>
    public static double LogBeta(double a, double b) => Beta.Log(Create(a), Create(b))[0];

    /// <summary>The error function, 2/√π times the integral of e^(−t²) from 0 to x.</summary>
    public static double Erf(double x) => Normal.Erf(Create(x))[0];

    /// <summary>1 − erf x, accurate where it is small.</summary>
    public static double Erfc(double x) => Normal.Erfc(Create(x))[0];

    /// <summary>Φ(x), the probability that a standard normal variable is at most x.</summary>
    public static double NormalCdf(double x) => Normal.Cdf(Create(x))[0];

    /// <summary>log Φ(x), accurate where Φ underflows and where it rounds to 1.</summary>
    public static double LogNormalCdf(double x) => Normal.LogCdf(Create(x))[0];

    /// <summary>The x with Φ(x) = p, for p in [0, 1].</summary>
    public static double NormalQuantile(double p) => Normal.Quantile(Create(p))[0];

    /// <summary>log I₀(x), of the modified Bessel function that normalises the von Mises and Rice distributions.</summary>
    public static double LogBesselI0(double x) => Bessel.LogI0(Create(x))[0];

    /// <summary>P(a, x), the probability that a gamma variable of shape a ≥ 0 and scale 1 is at most x ≥ 0.</summary>
    /// <remarks>In a formula, x may depend on the variables and a may not.</remarks>
    public static double RegularizedGamma(double a, double x) => Incomplete.LowerGamma(Create(x), Create(a))[0];

    /// <summary>Q(a, x) = 1 − P(a, x), accurate where it is small.</summary>
    /// <remarks>In a formula, x may depend on the variables and a may not.</remarks>
    public static double RegularizedUpperGamma(double a, double x) => Incomplete.UpperGamma(Create(x), Create(a))[0];

    /// <summary>Iₓ(a, b), the probability that a beta variable of shapes a, b ≥ 0 is at most x, for x in [0, 1].</summary>
    /// <remarks>In a formula, x may depend on the variables and the shapes may not.</remarks>
    public static double RegularizedBeta(double a, double b, double x) => Incomplete.OfBeta(Create(x), Create(a), Create(b))[0];

    /// <summary>log Σ eˣ over some values, without overflow. It is −∞ if there are none.</summary>
    public static double LogSumExp(ReadOnlySpan<double> values)
    {
        int top = values.IsEmpty ? -1 : System.Numerics.Tensors.TensorPrimitives.IndexOfMax(values);
        double largest = top < 0 ? double.NegativeInfinity : values[top];

        // The largest term is 1. Left out of the sum, it cannot round the others away.
        return double.IsFinite(largest) ? largest + Log1P(SumExp(values[..top], largest) + SumExp(values[(top + 1)..], largest)) : largest;
    }

    private static double SumExp(ReadOnlySpan<double> values, double shift)
    {
        var sums = Vector<double>.Zero;
        for (; values.Length >= Vector<double>.Count; values = values[Vector<double>.Count..])
            sums += Elementary.Exp(Create(values) - Create(shift));

        double sum = Sum(sums);
        foreach (double value in values)
            sum += Math.Exp(value - shift);

        return sum;
    }
}
