using System.Runtime.CompilerServices;
using static System.Numerics.Vector;

namespace Composable.Kernels;

// The sine, the cosine, the tangent and its inverses.
internal static partial class Elementary
{
    /// <summary>π/2 in three parts.</summary>
    private const double HalfPi = Math.PI / 2, HalfPiLow = 6.123233995736766e-17, HalfPiLowest = -1.4973849048591698e-33;

    /// <summary>Up to here three parts of π/2 leave a full double, even next to a zero or a pole.</summary>
    private const double LargestAngle = 1e9;

    /// <summary>sin x.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static unsafe Vector<double> Sin(Vector<double> x)
    {
        var sine = ConditionalSelect(Equals<double>(x, Vector<double>.Zero), x, Turned(x, 0));
        return GreaterThanAny(Abs(x), Create(LargestAngle)) ? WithHugeAngles(x, sine, &Math.Sin) : sine;
    }

    /// <summary>cos x.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static unsafe Vector<double> Cos(Vector<double> x)
    {
        var cosine = Turned(x, 1);
        return GreaterThanAny(Abs(x), Create(LargestAngle)) ? WithHugeAngles(x, cosine, &Math.Cos) : cosine;
    }

    /// <summary>tan x.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static unsafe Vector<double> Tan(Vector<double> x)
    {
        var quarters = Reduce(x, out var sine, out var cosine);
        var isEven = AsVectorDouble(Vector.Equals(quarters & Vector<long>.One, Vector<long>.Zero));
        var tangent = ConditionalSelect(isEven, sine, -cosine) / ConditionalSelect(isEven, cosine, sine);
        tangent = ConditionalSelect(Equals<double>(x, Vector<double>.Zero), x, tangent);
        return GreaterThanAny(Abs(x), Create(LargestAngle)) ? WithHugeAngles(x, tangent, &Math.Tan) : tangent;
    }

    /// <summary>atan x.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Vector<double> Atan(Vector<double> x) => Angle(x, Vector<double>.One);

    /// <summary>The angle of the point (x, y), in [−π, π].</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Vector<double> Atan2(Vector<double> y, Vector<double> x) => Angle(y, x);

    /// <summary>The sine of x plus some quarter turns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Turned(Vector<double> x, long turns)
    {
        var quarters = Reduce(x, out var sine, out var cosine) + Create(turns);
        var isEven = AsVectorDouble(Vector.Equals(quarters & Vector<long>.One, Vector<long>.Zero));

        // The second bit of the quarters is the sign.
        return ConditionalSelect(isEven, sine, cosine) ^ AsVectorDouble(quarters >>> 1 << 63);
    }

    /// <summary>Takes whole quarter turns off an angle, and gives their number in its low bits, with the sine and cosine of the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<long> Reduce(Vector<double> x, out Vector<double> sine, out Vector<double> cosine)
    {
        // x = k·π/2 + r + low, with |r| ≤ π/4.
        var shifted = MultiplyAddEstimate(x, Create(1 / HalfPi), Create(Shifter));
        var k = shifted - Create(Shifter);
        var rough = FusedMultiplyAdd(k, Create(-HalfPi), x);
        var second = k * Create(HalfPiLow);
        var secondLow = MultiplyAddEstimate(k, Create(HalfPiLowest), FusedMultiplyAdd(k, Create(HalfPiLow), -second));
        var r = rough - second;
        var low = rough - r - second - secondLow;

        var square = r * r;
        sine = MultiplyAddEstimate(Create(1.591812572172497e-10), square, Create(-2.5051131795407764e-8));
        sine = MultiplyAddEstimate(sine, square, Create(2.755731610231447e-6));
        sine = MultiplyAddEstimate(sine, square, Create(-0.00019841269836758116));
        sine = MultiplyAddEstimate(sine, square, Create(0.008333333333330948));
        sine = MultiplyAddEstimate(sine, square, Create(-0.16666666666666666));
        cosine = MultiplyAddEstimate(Create(-1.1382630190195515e-11), square, Create(2.087614623737668e-9));
        cosine = MultiplyAddEstimate(cosine, square, Create(-2.755731727158092e-7));
        cosine = MultiplyAddEstimate(cosine, square, Create(2.48015872987654e-5));
        cosine = MultiplyAddEstimate(cosine, square, Create(-0.0013888888888887398));
        cosine = MultiplyAddEstimate(cosine, square, Create(0.041666666666666664));
        cosine = MultiplyAddEstimate(MultiplyAddEstimate(cosine, square, Create(-0.5)), square, -r * low) + Vector<double>.One;
        sine = MultiplyAddEstimate(sine, square * r, low * cosine) + r;
        return AsVectorInt64(shifted);
    }

    /// <summary>Huge angles need up to a thousand bits of π, and are too rare to earn vector code.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static unsafe Vector<double> WithHugeAngles(Vector<double> x, Vector<double> values, delegate*<double, double> function)
    {
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            if (Math.Abs(x[lane]) > LargestAngle)
                values = values.WithElement(lane, function(x[lane]));
        }

        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Angle(Vector<double> y, Vector<double> x)
    {
        // The angle is n·π/4 + atan t, with |t| ≤ ½. First that of the point mirrored into 0 ≤ rise ≤ run.
        var isSteep = GreaterThan<double>(Abs(y), Abs(x));
        var rise = ConditionalSelect(isSteep, Abs(x), Abs(y));
        var run = ConditionalSelect(isSteep, Abs(y), Abs(x));
        var isTurned = GreaterThan<double>(rise + rise, run) | Equals<double>(rise, Create(double.PositiveInfinity));
        var n = isTurned & Vector<double>.One;

        // Halves keep run + rise finite. Equal sides have t = 0, even where they are both 0 or both ∞.
        var scale = ConditionalSelect(isTurned & GreaterThan<double>(run, Vector<double>.One), Create(0.5), Vector<double>.One);
        rise *= scale;
        run *= scale;
        var t = AndNot((rise - (isTurned & run)) / (run + (isTurned & rise)), Equals<double>(rise, run));

        // Undo the mirrors in the diagonal and in the y axis. The sign bit counts −0 as left.
        var isLeft = AsVectorDouble(LessThan(AsVectorInt64(x), Vector<long>.Zero));
        n = ConditionalSelect(isSteep, Create(2.0) - n, n);
        n = ConditionalSelect(isLeft, Create(4.0) - n, n);
        t ^= (isSteep ^ isLeft) & Create(-0.0);

        var square = t * t;
        var fourth = square * square;
        var even = MultiplyAddEstimate(Create(-0.02895352123252625), fourth, Create(-0.05157516225552972));
        even = MultiplyAddEstimate(even, fourth, Create(-0.06665052856794013));
        even = MultiplyAddEstimate(even, fourth, Create(-0.09090904370311348));
        even = MultiplyAddEstimate(even, fourth, Create(-0.14285714284106285));
        even = MultiplyAddEstimate(even, fourth, Create(-0.33333333333333326));
        var odd = MultiplyAddEstimate(Create(0.011152908092096214), fourth, Create(0.04283578705573422));
        odd = MultiplyAddEstimate(odd, fourth, Create(0.058664967492257074));
        odd = MultiplyAddEstimate(odd, fourth, Create(0.07692198451257941));
        odd = MultiplyAddEstimate(odd, fourth, Create(0.11111110990139533));
        odd = MultiplyAddEstimate(odd, fourth, Create(0.199999999999916));
        var rest = MultiplyAddEstimate(MultiplyAddEstimate(odd, square, even), square * t, n * Create(HalfPiLow / 2)) + t;
        return MultiplyAddEstimate(n, Create(HalfPi / 2), rest) | (y & Create(-0.0));
    }
}
