namespace Composable.Tests.Support;

/// <summary>Problems that are badly conditioned as given, each with a twin that has the same minimum and is easy.</summary>
internal static class Awkward
{
    /// <summary>About the Unix time of 2023.</summary>
    private const double Epoch = 1.7e9;

    /// <summary>The table with two more columns, a start and an end time, and the same with the start centred and the duration for the end.</summary>
    public static (Table Given, Table Easy) WithStartAndEnd(Table table, int seed)
    {
        var random = new Random(seed);
        var starts = Vec.Build.Dense(table.X.RowCount, _ => random.Next(30_000_000));
        var durations = Vec.Build.Dense(table.X.RowCount, i => random.Next(8) + (table.Y[i] > 0 ? 3 : 0));
        return (
            table with { X = table.X.Append(Mat.Build.DenseOfColumnVectors(starts + Epoch, starts + durations + Epoch)) },
            table with { X = table.X.Append(Mat.Build.DenseOfColumnVectors(starts / 1e7, durations)) });
    }

    /// <summary>The least Huber loss of one column and an intercept, by nested searches on the convex value, without derivatives.</summary>
    public static double LeastHuber(Table table, double l2, double reach)
    {
        var reference = new Reference(table, Reference.Huber, l2);
        return Least(weight => Least(intercept => reference.Value([weight, intercept]), reach), reach);
    }

    /// <summary>The least of a convex function within a distance of zero, by golden sections.</summary>
    public static double Least(Func<double, double> function, double reach)
    {
        double low = -reach, high = reach, share = (Math.Sqrt(5) - 1) / 2;
        for (int cut = 0; cut < 80; cut++)
        {
            double left = high - (share * (high - low)), right = low + (share * (high - low));
            (low, high) = function(left) < function(right) ? (low, right) : (left, high);
        }

        return function(low);
    }

    /// <summary>The least ridge objective without an intercept, from the singular values of the weighted rows.</summary>
    public static double LeastRidge(Table table, Vec weights, double l2)
    {
        var roots = (weights / weights.Sum()).PointwiseSqrt();
        var svd = (Mat.Build.DenseOfDiagonalVector(roots) * table.X).Svd();
        var along = svd.U.TransposeThisAndMultiply(roots.PointwiseMultiply(table.Y));
        return along.Select((part, i) => part * part / (1 + (i < svd.S.Count ? 2 * svd.S[i] * svd.S[i] / l2 : 0))).Sum();
    }
}
