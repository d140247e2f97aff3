using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// A text column's features add up to the intercept's, so only the differences among their weights are determined. So it is with
/// a feature's weights for the classes of softmax. Here each such group sums to 0: its last weight is minus the sum of the others,
/// and is no variable of its own. A point has a block for each output, which ends with the intercept.
/// </summary>
internal sealed class Contrasts
{
    private readonly List<Range> _columns = [];
    private readonly int _outputs;
    private readonly int _width;

    public Contrasts(LinearModel model, bool hasIntercept)
    {
        _outputs = model.Weights.Count;
        _width = model.Features + (hasIntercept ? 1 : 0);
        int start = 0;
        foreach (var column in hasIntercept ? model.Layout.Columns : [])
        {
            int end = start + (column.Levels?.Count ?? 1);
            if (column.Levels is [_, ..])
                _columns.Add(start..end);

            start = end;
        }
    }

    public bool HasLevels => _columns.Count > 0;

    /// <summary>Makes each group sum to 0, which changes no prediction: a column's mean weight moves into the intercept.</summary>
    public void Centre(Span<double> point)
    {
        double[] meanBlock = new double[_width];
        for (int output = 0; output < _outputs; output++)
        {
            var block = Block(point, output);
            foreach (var column in _columns)
            {
                double mean = TensorPrimitives.Average<double>(block[column]);
                TensorPrimitives.Subtract(block[column], mean, block[column]);
                block[^1] += mean;
            }

            Vectors.AddScaled<double>(meanBlock, 1.0 / _outputs, block);
        }

        for (int output = 0; _outputs > 1 && output < _outputs; output++)
            Vectors.AddScaled<double>(Block(point, output), -1, meanBlock);
    }

    /// <summary>Rewrites a row in terms of the variables that are left. The entry of each group's last weight becomes 0.</summary>
    public void Reduce(Span<double> row)
    {
        for (int output = 0; output < _outputs; output++)
        {
            var block = Block(row, output);
            foreach (var column in _columns)
                TensorPrimitives.Subtract(block[column], block[column][^1], block[column]);
        }

        for (int output = 0; _outputs > 1 && output < _outputs; output++)
            TensorPrimitives.Subtract(Block(row, output), Block(row, _outputs - 1), Block(row, output));
    }

    /// <summary>Sets each group's last weight from the others, after those have moved.</summary>
    public void Complete(double[] point)
    {
        double[] free = [.. point];
        for (int variable = 0; variable < point.Length; variable++)
            point[variable] = Terms(variable).Sum(term => term.Factor * free[term.Variable]);
    }

    /// <summary>The variance of a weight, from the covariance of the variables that are left.</summary>
    public double Variance(int variable, double[,] covariance)
    {
        var terms = Terms(variable);
        return terms.Sum(one => terms.Sum(other => one.Factor * other.Factor * covariance[one.Variable, other.Variable]));
    }

    private Span<double> Block(Span<double> point, int output) => point.Slice(output * _width, _width);

    /// <summary>A weight as a sum of the variables that are left.</summary>
    private List<(int Variable, double Factor)> Terms(int variable)
    {
        double[] row = new double[_outputs * _width];
        row[variable] = 1;
        Reduce(row);
        return [.. row.Index().Where(static entry => entry.Item != 0)];
    }
}
