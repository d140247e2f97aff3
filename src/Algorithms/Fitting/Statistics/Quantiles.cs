namespace Composable;

/// <summary>The half-widths of 95% intervals, in standard errors.</summary>
internal static class Quantiles
{
    public const double Normal = 1.959963984540054;

    private const double Coverage = 0.95;

    /// <summary>From here on, the expansion in 1/ν is right to nine digits.</summary>
    private const int ManyDegrees = 100;

    private const int Bisections = 60;

    /// <summary>For Student's t with at least one degree of freedom (Abramowitz and Stegun, 26.7.3 to 26.7.5).</summary>
    public static double Student(double degrees)
    {
        if (degrees >= ManyDegrees)
            return Expansion(degrees);

        int whole = (int)degrees;
        double low = 0, high = Math.PI / 2;
        for (int step = 0; step < Bisections; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = Covered(middle, whole) < Coverage ? (middle, high) : (low, middle);
        }

        return Math.Sqrt(whole) * Math.Tan(low);
    }

    private static double Expansion(double degrees)
    {
        const double X = Normal, S = X * X;
        const double First = X * (S + 1) / 4;
        const double Second = X * ((((5 * S) + 16) * S) + 3) / 96;
        const double Third = X * ((((((3 * S) + 19) * S) + 17) * S) - 15) / 384;
        const double Fourth = X * ((((((((79 * S) + 776) * S) + 1482) * S) - 1920) * S) - 945) / 92160;
        return X + ((First + ((Second + ((Third + (Fourth / degrees)) / degrees)) / degrees)) / degrees);
    }

    /// <summary>The chance that |t| is below √ν·tan θ.</summary>
    private static double Covered(double angle, int degrees)
    {
        var (sine, cosine) = Math.SinCos(angle);
        bool isOdd = degrees % 2 == 1;
        double sum = 0, term = isOdd ? cosine : 1;
        for (int power = degrees % 2; power < degrees; power += 2)
        {
            sum += term;
            term *= cosine * cosine * (power + 1) / (power + 2);
        }

        return isOdd ? 2 / Math.PI * (angle + (sine * sum)) : sine * sum;
    }
}
