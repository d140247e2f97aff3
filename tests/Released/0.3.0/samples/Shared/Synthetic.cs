using Composable;

internal static class Synthetic
{
    /// <summary>Correlated columns, and labels that follow a linear rule with noise.</summary>
    public static LinearProblem<double> Logistic(int rows, int columns)
    {
        var random = new Random(1);
        double[] Row()
        {
            // A part that all of a row's features share makes them correlated.
            double shared = random.NextDouble();
            return [.. Enumerable.Range(0, columns).Select(_ => random.NextDouble() - shared)];
        }

        double[][] features = [.. Enumerable.Range(0, rows).Select(_ => Row())];
        double[] labels = [.. features.Select(row => row[0] - row[1] + random.NextDouble() > 0.5 ? 1.0 : 0.0)];
        return LinearProblem.Logistic(new Dataset<double>(DataMatrix.Dense(features), labels));
    }
}
