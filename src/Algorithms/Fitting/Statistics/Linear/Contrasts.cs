using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// A text column's features add up to the intercept's, so only the differences among their weights are determined. So it is with
/// a feature's weights for the classes of softmax. Here each such group sums to 0: its last weight is minus the sum of the others,
/// and is no variable of its own. A point has a block for each output, which ends with the intercept.
/// </summary>
internal sealed class Contrasts
{
    /// <summary>Each text column's features, and those among them that sum to 0.</summary>
    private readonly List<(Range All, int[] Group)> _columns = [];
    private readonly int _outputs;
    private readonly int _width;

    /// <param name="model">The model.</param>
    /// <param name="hasIntercept">Whether its points have intercepts.</param>
    /// <param name="isEndless">Marks the features whose weights are not finite. They stay out of their column's mean.</param>
    public Contrasts(LinearModel model, bool hasIntercept, bool[]? isEndless = null)
    {
        _outputs = model.Weights.Count;
        _width = model.Features + (hasIntercept ? 1 : 0);
        int start = 0;
        foreach (var column in hasIntercept ? model.Layout.Columns : [])
        {
            int end = start + (column.Levels?.Count ?? 1);
            int[] group = [.. Enumerable.Range(start, column.Levels?.Count ?? 0).Where(feature => isEndless?[feature] != true)];
            if (group.Length > 0)
                _columns.Add((start..end, group));

            start = end;
        }
    }

    public bool HasLevels => _columns.Count > 0;

    /// <summary>The point at which each group sums to 0, which changes no prediction: a column's mean weight moves into the intercept.</summary>
    public double[] Centred(double[] given)
    {
        double[] point = [.. given], meanBlock = new double[_width];
        for (int output = 0; output < _outputs; output++)
        {
            var block = Block(point, output);
            foreach (var (all, group) in _columns)
            {
                double mean = group.Average(feature => point[(output * _width) + feature]);
                TensorPrimitives.Subtract(block[all], mean, block[all]);
                block[^1] += mean;
            }

            Vectors.AddScaled<double>(meanBlock, 1.0 / _outputs, block);
        }

        for (int output = 0; _outputs > 1 && output < _outputs; output++)
            Vectors.AddScaled<double>(Block(point, output), -1, meanBlock);

        return point;
    }

    /// <summary>Rewrites a row in terms of the variables that are left. The entry of each group's last weight becomes 0.</summary>
    public void Reduce(Span<double> row)
    {
        for (int output = 0; output < _outputs; output++)
        {
            var block = Block(row, output);
            foreach (var (_, group) in _columns)
            {
                double last = block[group[^1]];
                foreach (int feature in last == 0 ? [] : group)
                    block[feature] -= last;
            }
        }

        for (int output = 0; _outputs > 1 && output < _outputs; output++)
            TensorPrimitives.Subtract(Block(row, output), Block(row, _outputs - 1), Block(row, output));
    }

    /// <summary>Sets each group's last entry of a move from the others.</summary>
    public void Complete(double[] move)
    {
        double[] free = [.. move], row = new double[move.Length];
        for (int variable = 0; variable < move.Length; variable++)
        {
            Array.Clear(row);
            row[variable] = 1;
            Reduce(row);
            move[variable] = Vectors.Dot<double>(row, free);
        }
    }

    private Span<double> Block(Span<double> point, int output) => point.Slice(output * _width, _width);
}
