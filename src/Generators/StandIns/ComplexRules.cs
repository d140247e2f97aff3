using System.Numerics;
using static Composable.StandIns.Marks;

namespace Composable.StandIns;

/// <summary>Stands in for <see cref="Complex"/>, with its branch cuts.</summary>
internal static class ComplexRules
{
    /// <summary>The factor by which .NET turns a logarithm to the base 10. It has only these digits there.</summary>
    private const double TenthLog = 0.43429448190325;

    public static Complex New(double real, double imaginary) => Whole(real, imaginary);

    public static Complex From(double real) => new(real, 0);

    public static Complex From(float real) => new(real, 0);

    public static Complex FromPolarCoordinates(double magnitude, double phase) => new(magnitude * Math.Cos(phase), magnitude * Math.Sin(phase));

    public static double Real(Complex z) => Parts(z).Real;

    public static double Imaginary(Complex z) => Parts(z).Imaginary;

    public static double Magnitude(Complex z) => double.Hypot(z.Real, z.Imaginary);

    public static double Abs(Complex z) => z.Magnitude;

    public static double Phase(Complex z) => Math.Atan2(z.Imaginary, z.Real);

    public static Complex Plus(Complex z) => z;

    public static Complex Negate(Complex z) => new(-z.Real, -z.Imaginary);

    public static Complex Conjugate(Complex z) => new(z.Real, -z.Imaginary);

    public static Complex Add(Complex a, Complex b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    public static Complex Add(Complex a, double b) => new(a.Real + b, a.Imaginary);

    public static Complex Add(double a, Complex b) => new(a + b.Real, b.Imaginary);

    public static Complex Subtract(Complex a, Complex b) => new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    public static Complex Subtract(Complex a, double b) => new(a.Real - b, a.Imaginary);

    public static Complex Subtract(double a, Complex b) => new(a - b.Real, -b.Imaginary);

    public static Complex Multiply(Complex a, Complex b) =>
        new((a.Real * b.Real) - (a.Imaginary * b.Imaginary), (a.Imaginary * b.Real) + (a.Real * b.Imaginary));

    public static Complex Multiply(Complex a, double b) => new(a.Real * b, a.Imaginary * b);

    public static Complex Multiply(double a, Complex b) => new(a * b.Real, a * b.Imaginary);

    public static Complex Divide(Complex a, double b) => b == 0 ? new(double.NaN, double.NaN) : new Complex(a.Real / b, a.Imaginary / b);

    public static Complex Divide(double a, Complex b) => new Complex(a, 0) / b;

    /// <summary>Smith's method (1962), which squares neither part. Its two forms are one function, so their border is no kink.</summary>
    public static Complex Divide(Complex a, Complex b)
    {
        bool isFlat = Math.Abs(Frozen(b.Imaginary)) < Math.Abs(Frozen(b.Real));
        double large = isFlat ? b.Real : b.Imaginary, small = isFlat ? b.Imaginary : b.Real;
        double ratio = small / large;
        double scale = large + (small * ratio);
        double real = isFlat ? a.Real + (a.Imaginary * ratio) : a.Imaginary + (a.Real * ratio);
        double imaginary = isFlat ? a.Imaginary - (a.Real * ratio) : (a.Imaginary * ratio) - a.Real;
        return new(real / scale, imaginary / scale);
    }

    public static Complex Reciprocal(Complex z) => IsZero(z) ? Pole(z) : Complex.One / z;

    public static Complex Exp(Complex z) => Complex.FromPolarCoordinates(Math.Exp(z.Real), z.Imaginary);

    public static Complex Log(Complex z) => new(Math.Log(z.Magnitude), z.Phase);

    public static Complex Log(Complex z, double radix) => Complex.Log(z) / Complex.Log(radix);

    public static Complex Log10(Complex z) => Complex.Log(z) * TenthLog;

    /// <summary>The larger part is found without cancelling. On the cut, .NET takes the upper side for either zero.</summary>
    public static Complex Sqrt(Complex z)
    {
        if (IsZero(z))
            return Pole(z);

        bool isRight = Frozen(z.Real) >= 0;
        double large = Math.Sqrt(0.5 * (z.Magnitude + (isRight ? z.Real : -z.Real)));
        double signed = isRight || Frozen(z.Imaginary) >= 0 ? large : -large;
        double small = z.Imaginary / (2 * signed);
        return new(isRight ? signed : small, isRight ? small : signed);
    }

    public static Complex Pow(Complex z, double power) => Complex.Pow(z, new Complex(power, 0));

    public static Complex Pow(Complex z, Complex power)
    {
        if (IsZero(z))
            return PowerOfZero(z, Frozen(power.Real), Frozen(power.Imaginary));

        var log = Complex.Log(z);
        return Complex.Exp(power * log);
    }

    public static Complex Sin(Complex z) => new(Math.Sin(z.Real) * Math.Cosh(z.Imaginary), Math.Cos(z.Real) * Math.Sinh(z.Imaginary));

    public static Complex Cos(Complex z) => new(Math.Cos(z.Real) * Math.Cosh(z.Imaginary), -Math.Sin(z.Real) * Math.Sinh(z.Imaginary));

    public static Complex Sinh(Complex z) => new(Math.Sinh(z.Real) * Math.Cos(z.Imaginary), Math.Cosh(z.Real) * Math.Sin(z.Imaginary));

    public static Complex Cosh(Complex z) => new(Math.Cosh(z.Real) * Math.Cos(z.Imaginary), Math.Sinh(z.Real) * Math.Sin(z.Imaginary));

    public static Complex Tan(Complex z)
    {
        var value = Complex.Tan(Freeze(z));
        var slope = 1 + (value * value);
        return Around(z, value, slope, 2 * value * slope);
    }

    public static Complex Tanh(Complex z)
    {
        var value = Complex.Tanh(Freeze(z));
        var slope = 1 - (value * value);
        return Around(z, value, slope, -2 * value * slope);
    }

    /// <summary>A slope that is found from the value is on the value's side of a cut.</summary>
    public static Complex Asin(Complex z)
    {
        var value = Complex.Asin(Freeze(z));
        var slope = 1 / Complex.Cos(value);
        return Around(z, value, slope, Freeze(z) * slope * slope * slope);
    }

    /// <inheritdoc cref="Asin"/>
    public static Complex Acos(Complex z)
    {
        var value = Complex.Acos(Freeze(z));
        var slope = -1 / Complex.Sin(value);
        return Around(z, value, slope, Freeze(z) * slope * slope * slope);
    }

    public static Complex Atan(Complex z)
    {
        var at = Freeze(z);
        var slope = 1 / (1 + (at * at));
        return Around(z, Complex.Atan(at), slope, -2 * at * slope * slope);
    }

    private static Complex Freeze(Complex z) => new(Frozen(z.Real), Frozen(z.Imaginary));

    private static bool IsZero(Complex z) => Math.Abs(Frozen(z.Real)) + Math.Abs(Frozen(z.Imaginary)) <= 0;

    /// <summary>The 0 that .NET gives where a function has no slope.</summary>
    private static Complex Pole(Complex z) => new(Linear(z.Real, double.NaN), Linear(z.Imaginary, double.NaN));

    private static Complex PowerOfZero(Complex z, double real, double imaginary) => (real, imaginary) switch
    {
        (0, 0) => Complex.One,
        (1, 0) => z,
        (2, 0) => z * z,
        ( > 2, _) => Complex.Zero,
        _ => Pole(z),
    };

    /// <summary>A holomorphic function with the given value and first two derivatives at z.</summary>
    private static Complex Around(Complex z, Complex value, Complex slope, Complex curvature)
    {
        var change = new Complex(Linear(z.Real, 1), Linear(z.Imaginary, 1));
        var rise = change * (slope + (0.5 * curvature * change));
        return new(value.Real + Linear(rise.Real, 1), value.Imaginary + Linear(rise.Imaginary, 1));
    }
}
