using static System.FormattableString;

namespace Composable;

/// <summary>A curve and copies of the data that it is fitted to.</summary>
/// <param name="Function">Its value at a time, for some parameters.</param>
/// <param name="Times">Where each point was measured.</param>
/// <param name="Levels">What was measured there.</param>
/// <param name="Sigma">The standard deviation of each level, or none.</param>
internal sealed record CurveData(Func<double, ReadOnlySpan<double>, double> Function, double[] Times, double[] Levels, double[] Sigma)
{
    /// <exception cref="ArgumentException">The lengths differ or are 0, a number is not finite, or a σ is not positive.</exception>
    public static CurveData Of(
        Func<double, ReadOnlySpan<double>, double> curve, ReadOnlySpan<double> times, ReadOnlySpan<double> levels, ReadOnlySpan<double> sigma)
    {
        ArgumentNullException.ThrowIfNull(curve);
        if (times.Length != levels.Length)
            throw new ArgumentException($"There are {times.Length} times but {levels.Length} levels. Each row needs one of both.", nameof(levels));
        if (times.IsEmpty)
            throw new ArgumentException("There are no rows: the times and the levels are empty.", nameof(times));

        Check(times, nameof(times), double.IsFinite, "Leave that row out.");
        Check(levels, nameof(levels), double.IsFinite, "Leave that row out.");
        return new(curve, [.. times], [.. levels], CheckedSigma(sigma, times.Length));
    }

    /// <exception cref="ArgumentException">There are some, and not a positive one for each row.</exception>
    public static double[] CheckedSigma(ReadOnlySpan<double> sigma, int rows)
    {
        if (!sigma.IsEmpty && sigma.Length != rows)
            throw new ArgumentException($"There are {rows} rows but {sigma.Length} values of sigma.", nameof(sigma));

        Check(sigma, nameof(sigma), static each => each is > 0 and < double.PositiveInfinity, "A σ must be positive and finite.");
        return [.. sigma];
    }

    /// <summary>Writes the curve less each level, without regard to σ.</summary>
    public void Miss(ReadOnlySpan<double> parameters, Span<double> residuals)
    {
        for (int row = 0; row < residuals.Length; row++)
            residuals[row] = Function(Times[row], parameters) - Levels[row];
    }

    /// <summary>The error in the levels' units, and the share of their variance that the curve explains, with 1/σ² as weights.</summary>
    public ModelMetrics Score(double[] parameters)
    {
        double[] misses = new double[Times.Length];
        Miss(parameters, misses);
        double least = Sigma.DefaultIfEmpty().Min();
        double[] weights = [.. misses.Select((_, row) => Sigma.Length == 0 ? 1 : Math.Pow(least / Sigma[row], 2))];
        double total = weights.Sum(), mean = Vectors.Dot<double>(weights, Levels) / total;
        double squares = Vectors.WeightedSquares<double>(misses, weights);
        double variation = Levels.Zip(weights, (level, weight) => weight * Math.Pow(level - mean, 2)).Sum();
        return new() { Rmse = Math.Sqrt(squares / total), RSquared = Levels.Max() > Levels.Min() ? 1 - (squares / variation) : null };
    }

    private static void Check(ReadOnlySpan<double> values, string name, Func<double, bool> isValid, string advice)
    {
        for (int row = 0; row < values.Length; row++)
        {
            if (!isValid(values[row]))
                throw new ArgumentException(Invariant($"In row {row}, {name}[{row}] is {values[row]}. {advice}"), name);
        }
    }
}
