namespace Composable;

/// <summary>
/// A text column's features add up to the intercept's, so only the differences among their weights are determined. Here each
/// column's weights sum to 0: the last is minus the sum of the others, and is no variable of its own.
/// </summary>
internal sealed class LevelContrasts
{
    private readonly List<Range> _groups = [];

    public LevelContrasts(DataLayout layout, bool hasIntercept)
    {
        int start = 0;
        foreach (var column in hasIntercept ? layout.Columns : [])
        {
            int end = start + (column.Levels?.Count ?? 1);
            if (column.Levels is [_, ..])
                _groups.Add(start..end);

            start = end;
        }
    }

    public bool IsEmpty => _groups.Count == 0;

    /// <summary>Moves each column's mean weight into the intercept, which changes no prediction.</summary>
    public void Centre(Span<double> point)
    {
        foreach (var group in _groups)
        {
            double mean = System.Numerics.Tensors.TensorPrimitives.Average<double>(point[group]);
            System.Numerics.Tensors.TensorPrimitives.Subtract(point[group], mean, point[group]);
            point[^1] += mean;
        }
    }

    /// <summary>Rewrites a row in terms of the variables that are left. The entry of each last level becomes 0.</summary>
    public void Reduce(Span<double> row)
    {
        foreach (var group in _groups)
        {
            var levels = row[group];
            System.Numerics.Tensors.TensorPrimitives.Subtract(levels, levels[^1], levels);
        }
    }

    /// <summary>The variance of every weight, from the covariance of the variables that are left.</summary>
    public double[] Variances(double[,] covariance)
    {
        double[] variances = [.. Enumerable.Range(0, covariance.GetLength(0)).Select(j => covariance[j, j])];
        foreach (var group in _groups)
        {
            int last = group.End.Value - 1;
            var others = Enumerable.Range(group.Start.Value, last - group.Start.Value).ToList();
            variances[last] = others.Sum(i => others.Sum(j => covariance[i, j]));
        }

        return variances;
    }
}
