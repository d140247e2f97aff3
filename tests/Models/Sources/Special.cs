/// <summary>Special functions as they are usually copied into a project, with private tables and helpers.</summary>
static class Special
{
    private static readonly double[] Stirling = [1.0 / 12, -1.0 / 360, 1.0 / 1260, -1.0 / 1680];
    private static readonly double HalfLogTwoPi = 0.5 * Math.Log(2 * Math.PI);

    private static ReadOnlySpan<double> Hastings => [0.254829592, -0.284496736, 1.421413741, -1.453152027, 1.061405429];

    public static double LogGamma(double z)
    {
        double shift = 0;
        for (; z < 10; z++)
            shift += Math.Log(z);

        return (z - 0.5) * Math.Log(z) - z + HalfLogTwoPi + Polynomial(1 / (z * z), Stirling) / z - shift;
    }

    public static double NormalCdf(double z)
    {
        double u = Math.Abs(z) / Math.Sqrt(2), t = 1 / (1 + 0.3275911 * u);
        return 0.5 * (1 + Math.Sign(z) * (1 - t * Polynomial(t, Hastings) * Math.Exp(-u * u)));
    }

    public static double Squared(this double value) => value * value;

    private static double Polynomial(double t, params ReadOnlySpan<double> coefficients)
    {
        double sum = 0;
        for (int k = coefficients.Length; k-- > 0;)
            sum = sum * t + coefficients[k];

        return sum;
    }
}
