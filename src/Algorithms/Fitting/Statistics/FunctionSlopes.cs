namespace Composable;

/// <summary>The slopes of a user's function of the estimates, by differences.</summary>
internal static class FunctionSlopes
{
    public static (double Value, double[] Slopes) Of(Func<ReadOnlySpan<double>, double> function, Estimates estimates)
    {
        double[] point = [.. estimates.Named.Select(static each => each.Value)], slopes = new double[point.Length];
        var near = new Neighbourhood<double>(function, point.Length, estimates.Limits is var (lower, upper) ? new Bounds(lower, upper) : null);
        var ladder = new StepLadder<double>(near, wantsAllDigits: true);
        near.Centre(point);
        for (int j = 0; j < point.Length && double.IsFinite(near.Value); j++)
        {
            // An exact fit has no errors, and a parameter that is not determined has no finite one.
            double error = Math.Sqrt(estimates.Spread.Variances[j]), size = Math.Abs(point[j]);
            if (!(error > 0))
                continue;

            double scale = double.IsFinite(error) ? Math.Max(size, Math.Min(error, 1)) : size > 0 ? size : 1;
            double guess = Math.Cbrt(Precision<double>.Epsilon) * scale;

            // Most of a large model's parameters are not in the function, which one difference shows.
            bool hasEffect = near.Fit(j, double.IsFinite(error) ? Math.Max(error, guess) : guess) is not { Slope: 0, Curvature: 0 };
            slopes[j] = hasEffect ? ladder.Survey(j, guess).Fit.Slope : 0;
        }

        return (near.Value, slopes);
    }
}
