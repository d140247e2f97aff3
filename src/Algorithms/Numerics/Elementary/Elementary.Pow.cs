using System.Runtime.CompilerServices;
using static System.Numerics.Vector;

namespace Composable.Kernels;

// Powers and roots. Both are exact where a double can hold the result, as in 10² or ∛27.
internal static partial class Elementary
{
    /// <summary>xʸ.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Vector<double> Pow(Vector<double> x, Vector<double> y)
    {
        if (!AllWhereAllBitsSet(IsPositiveNormal(x) & LessThanOrEqual<double>(Abs(y), Create(double.MaxValue))))
            return PowOfAny(x, y);

        var high = LogInTwoParts(Split(x, out var k), k, out var low);
        return ExpOfProduct(y, high, low);
    }

    /// <summary>∛x.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Vector<double> Cbrt(Vector<double> x)
    {
        // |x| = 2³ⁿ·a, with a = 2ʲ·(1 + f) and j one of −1, 0 and 1.
        var size = Abs(x);
        var f = SplitPositive(size, out var k);
        var shifted = MultiplyAddEstimate(k, Create(1.0 / 3), Create(Shifter + Bias));
        var j = MultiplyAddEstimate(shifted - Create(Shifter + Bias), Create(-3.0), k);
        var a = (Vector<double>.One + f) * AsVectorDouble(AsVectorInt64(j + Create(Shifter + Bias)) << MantissaBits);

        // Six digits of ∛(1 + f), times the parabola through the three values of ∛2ʲ.
        var root = MultiplyAddEstimate(Create(-0.01926717343884374), f, Create(0.03305103372498255));
        root = MultiplyAddEstimate(root, f, Create(-0.04196258340701144));
        root = MultiplyAddEstimate(root, f, Create(0.0616084004292981));
        root = MultiplyAddEstimate(root, f, Create(-0.11108084330222154));
        root = MultiplyAddEstimate(root, f, Create(0.33333466414961627));
        root = MultiplyAddEstimate(root, f, Create(0.999999843138507));
        var slope = MultiplyAddEstimate(Create(0.02681078793948645), j, Create(0.23311026195538673));
        root *= MultiplyAddEstimate(slope, j, Vector<double>.One);

        // One step of Halley's method triples the digits.
        var square = root * root;
        var excess = MultiplyAddEstimate(FusedMultiplyAdd(root, root, -square), root, FusedMultiplyAdd(square, root, -a));
        root -= root * excess / MultiplyAddEstimate(a, Create(3.0), excess + excess);
        root *= AsVectorDouble(AsVectorInt64(shifted) << MantissaBits);
        var isOrdinary = GreaterThan<double>(size, Vector<double>.Zero) & LessThanOrEqual<double>(size, Create(double.MaxValue));
        return ConditionalSelect(isOrdinary, root | (x & Create(-0.0)), x);
    }

    [MethodImpl(Compile.OutOfLine)]
    private static Vector<double> PowOfAny(Vector<double> x, Vector<double> y)
    {
        var size = Abs(x);
        var high = LogInTwoParts(SplitPositive(size, out var k), k, out var low);
        var power = ExpOfProduct(y, WithLogEdges(size, high), low);

        // An odd power keeps the sign, and a finite negative number has whole powers only.
        var half = y * Create(0.5);
        var isWhole = Equals<double>(Floor(y), y);
        var isOdd = AndNot(isWhole, Equals<double>(Floor(half), half));
        var isNegative = LessThan<double>(x, Vector<double>.Zero) & GreaterThanOrEqual<double>(x, Create(double.MinValue));
        power |= (isOdd & x & Create(-0.0)) | AndNot(isNegative, isWhole);

        // x⁰ and 1ʸ are 1 even beside NaN, and so is (−1)^±∞.
        var isOne = Equals<double>(y, Vector<double>.Zero) | Equals<double>(x, Vector<double>.One);
        isOne |= Equals<double>(size, Vector<double>.One) & Equals<double>(Abs(y), Create(double.PositiveInfinity));
        return ConditionalSelect(isOne, Vector<double>.One, power);
    }

    /// <summary>log(2ᵏ·(1 + f)) to about 63 bits, as result + low. A power multiplies its error by up to 745.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> LogInTwoParts(Vector<double> f, Vector<double> k, out Vector<double> low)
    {
        const double TwoThirds = 2.0 / 3, TwoThirdsLow = 3.700743415417188e-17;

        // log(1 + f) = 2·atanh s = 2s + s³·factor, with factor = ⅔ + s²·series. Each Low is what its namesake lost to rounding.
        var s = f / (f + Create(2.0));
        var twice = s + s;
        var square = s * s;
        var cube = square * s;
        var cubeLow = MultiplyAddEstimate(FusedMultiplyAdd(s, s, -square), s, FusedMultiplyAdd(square, s, -cube));
        var series = MultiplyAddEstimate(Create(0.12913609606437132), square, Create(0.13285958087797103));
        series = MultiplyAddEstimate(series, square, Create(0.15385574776827135));
        series = MultiplyAddEstimate(series, square, Create(0.18181808247814057));
        series = MultiplyAddEstimate(series, square, Create(0.2222222227110069));
        series = MultiplyAddEstimate(series, square, Create(0.2857142857133851));
        series = MultiplyAddEstimate(series, square, Create(0.40000000000000024));
        var factor = MultiplyAddEstimate(series, square, Create(TwoThirds));
        var factorLow = MultiplyAddEstimate(series, square, Create(TwoThirds) - factor) + Create(TwoThirdsLow);
        var tail = cube * factor;
        var tailLow = MultiplyAddEstimate(cube, factorLow, MultiplyAddEstimate(cubeLow, factor, FusedMultiplyAdd(cube, factor, -tail)));

        // The division's remainder adds remainder/(1 + s) = remainder·(1 − s)·(1 + s² + s⁴ + …).
        var remainder = FusedMultiplyAdd(-s, f, f - twice) * (Vector<double>.One - s);
        tailLow += MultiplyAddEstimate(remainder, MultiplyAddEstimate(square, square, square), remainder);

        // The terms fall in size, so each sum's error is found exactly (after Dekker).
        var whole = k * Create(Ln2High);
        var leading = whole + twice;
        var high = leading + tail;
        low = MultiplyAddEstimate(k, Create(Ln2Low), (whole - leading + twice) + (leading - high + tail) + tailLow);
        return high;
    }
}
