using System.Runtime.CompilerServices;
using static System.Numerics.Vector;
using Reals = System.Numerics.Vector<double>;

namespace Composable.Kernels.Special;

/// <summary>What lets the special functions be written as formulas on vectors. A comparison gives a mask.</summary>
/// <remarks>
/// Each function exists once, for vectors of doubles, and no lane's result depends on another lane. A scalar is computed in every
/// lane, and so has the same bits. A case that no lane needs is skipped.
/// </remarks>
internal static class Lanewise
{
    /// <summary>log √(2π).</summary>
    public const double LogRootTwoPi = 0.9189385332046728;

    extension(Reals)
    {
        public static Reals operator +(Reals x, double y) => x + Create(y);

        public static Reals operator +(double x, Reals y) => Create(x) + y;

        public static Reals operator -(Reals x, double y) => x - Create(y);

        public static Reals operator -(double x, Reals y) => Create(x) - y;

        public static Reals operator /(double x, Reals y) => Create(x) / y;

        public static Reals operator <(Reals x, double y) => LessThan<double>(x, Create(y));

        public static Reals operator >(Reals x, double y) => GreaterThan<double>(x, Create(y));

        public static Reals operator <=(Reals x, double y) => LessThanOrEqual<double>(x, Create(y));

        public static Reals operator >=(Reals x, double y) => GreaterThanOrEqual<double>(x, Create(y));
    }

    public static Reals Is(Reals x, double y) => Equals<double>(x, Create(y));

    public static bool Any(Reals mask) => AsVectorInt64(mask) != Vector<long>.Zero;

    public static Reals If(Reals mask, Reals then, Reals otherwise) => ConditionalSelect(mask, then, otherwise);

    public static Reals If(Reals mask, double then, Reals otherwise) => ConditionalSelect(mask, Create(then), otherwise);

    /// <summary>The value within the domain, and NaN outside it.</summary>
    public static Reals Within(Reals domain, Reals value) => ConditionalSelect(domain, value, Create(double.NaN));

    /// <summary>x·y, and 0 where x is 0 even if y is not finite.</summary>
    public static Reals Scaled(Reals x, Reals y) => AndNot(x * y, Is(x, 0));

    /// <summary>What the sum x + y loses to rounding (after Knuth).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Reals SumError(Reals x, Reals y)
    {
        var sum = x + y;
        var ofY = sum - x;
        return (x - (sum - ofY)) + (y - ofY);
    }

    /// <summary>A polynomial, from its constant term up. The even and the odd terms are two chains, which overlap in time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Reals Polynomial(ReadOnlySpan<double> coefficients, Reals x)
    {
        var square = x * x;
        var even = coefficients.Length % 2 == 1 ? Create(coefficients[^1]) : Reals.Zero;
        var odd = Reals.Zero;
        for (int power = (coefficients.Length & ~1) - 1; power > 0; power -= 2)
        {
            odd = MultiplyAddEstimate(odd, square, Create(coefficients[power]));
            even = MultiplyAddEstimate(even, square, Create(coefficients[power - 1]));
        }

        return MultiplyAddEstimate(odd, x, even);
    }
}
