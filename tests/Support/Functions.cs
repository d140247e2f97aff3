namespace Composable.Tests.Support;

internal static class Functions
{
    public static double Rosenbrock(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double value = 0;
        for (int i = 0; i < x.Length; i += 2)
        {
            double valley = x[i + 1] - (x[i] * x[i]), offset = 1 - x[i];
            gradient[i] = (-400 * valley * x[i]) - (2 * offset);
            gradient[i + 1] = 200 * valley;
            value += (100 * valley * valley) + (offset * offset);
        }

        return value;
    }

    public static double Quartic(ReadOnlySpan<double> x, Span<double> gradient)
    {
        double value = 0;
        for (int i = 0; i < x.Length; i++)
        {
            gradient[i] = 4 * x[i] * x[i] * x[i];
            value += x[i] * x[i] * x[i] * x[i];
        }

        return value;
    }

    /// <summary>A function of one variable, from its value and derivative.</summary>
    public static ValueAndGradient<double> Scalar(Func<double, double> value, Func<double, double> derivative) => (x, gradient) =>
    {
        gradient[0] = derivative(x[0]);
        return value(x[0]);
    };
}
