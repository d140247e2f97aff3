namespace Composable;

// From a point to a model.
public sealed partial class LinearProblem<T>
{
    /// <summary>The model whose weights and intercept are <paramref name="point"/>.</summary>
    public LinearModel ToModel(ReadOnlySpan<T> point)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        double[] weights = new double[Data.Columns];
        for (int j = 0; j < weights.Length; j++)
            weights[j] = point[j].ToDouble();

        return new LinearModel(LossName, Classes, [weights], [HasIntercept ? point[^1].ToDouble() : 0], Data.FirstIndex);
    }
}
