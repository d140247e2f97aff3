namespace Composable.Kernels.Special;

/// <summary>A number of about 31 digits, as the sum of a double and what that lost to rounding (after Dekker).</summary>
internal readonly record struct DoubleDouble(double High, double Low)
{
    /// <summary>A term that is this small beside its sum changes neither part.</summary>
    private const double Negligible = 1e-33;

    private static readonly DoubleDouble Ln2 = Log1P(1);

    public static implicit operator DoubleDouble(double x) => new(x, 0);

    public static DoubleDouble operator -(DoubleDouble x) => new(-x.High, -x.Low);

    public static DoubleDouble operator +(DoubleDouble x, DoubleDouble y)
    {
        DoubleDouble high = Sum(x.High, y.High), low = Sum(x.Low, y.Low);
        var rough = Sum(high.High, high.Low + low.High);
        return Sum(rough.High, rough.Low + low.Low);
    }

    public static DoubleDouble operator -(DoubleDouble x, DoubleDouble y) => x + -y;

    public static DoubleDouble operator *(DoubleDouble x, DoubleDouble y)
    {
        double product = x.High * y.High;
        return Sum(product, Math.FusedMultiplyAdd(x.High, y.High, -product) + ((x.High * y.Low) + (x.Low * y.High)));
    }

    public static DoubleDouble operator /(DoubleDouble x, DoubleDouble y)
    {
        double quotient = x.High / y.High;
        return Sum(quotient, (x - (y * quotient)).High / y.High);
    }

    /// <summary>log x, for a positive x.</summary>
    public static DoubleDouble Log(DoubleDouble x)
    {
        int exponent = Math.ILogB(x.High);
        return (Ln2 * exponent) + Log1P(new DoubleDouble(Math.ScaleB(x.High, -exponent), Math.ScaleB(x.Low, -exponent)) - 1);
    }

    /// <summary>log(1 + x) for x up to about 1, as the series of 2·atanh(x/(2 + x)).</summary>
    public static DoubleDouble Log1P(DoubleDouble x)
    {
        var s = x / (2 + x);
        DoubleDouble power = s, sum = s;
        for (int odd = 3; Math.Abs(power.High) > Negligible * Math.Abs(s.High); odd += 2)
        {
            power *= s * s;
            sum += power / odd;
        }

        return 2 * sum;
    }

    private static DoubleDouble Sum(double x, double y)
    {
        double sum = x + y, ofY = sum - x;
        return new(sum, (x - (sum - ofY)) + (y - ofY));
    }
}
