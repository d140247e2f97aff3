using System.Numerics.Tensors;
using static System.FormattableString;

namespace Composable;

/// <summary>Makes the objectives of linear models: the mean loss of w·x + b over the rows, plus (l2/2)·‖w‖².</summary>
public static class LinearProblem
{
    /// <summary>Logistic regression, with the loss log(1 + e^(−yz)). Of the two labels the greater is the positive class.</summary>
    /// <param name="data">The rows. They are not copied.</param>
    /// <param name="l2">The penalty; by default 1/rows. The intercept is never penalised.</param>
    /// <param name="intercept">Whether the model has an intercept, as the last variable.</param>
    /// <exception cref="ArgumentException">The labels are not of two classes, or the penalty is negative.</exception>
    public static LinearProblem<T> Logistic<T>(Dataset<T> data, double? l2 = null, bool intercept = true)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(data);
        var (signs, classes) = Signs(data);
        return new LinearProblem<T>(data, "logistic", new LossKernel<T, LogisticLoss<T>>(default), signs, classes, l2, intercept);
    }

    /// <summary>A linear support vector machine, with the loss max(0, 1 − yz)². Of the two labels the greater is the positive class.</summary>
    /// <inheritdoc cref="Logistic"/>
    public static LinearProblem<T> SquaredHinge<T>(Dataset<T> data, double? l2 = null, bool intercept = true)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(data);
        var (signs, classes) = Signs(data);
        return new LinearProblem<T>(data, "squared-hinge", new LossKernel<T, SquaredHingeLoss<T>>(default), signs, classes, l2, intercept);
    }

    /// <summary>Ridge regression, with the loss (z − y)².</summary>
    /// <inheritdoc cref="Logistic"/>
    public static LinearProblem<T> Squared<T>(Dataset<T> data, double? l2 = null, bool intercept = true)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(data);
        return new LinearProblem<T>(data, "squared", new LossKernel<T, SquaredLoss<T>>(default), data.LabelArray, [], l2, intercept);
    }

    private static (T[] Signs, double[] Classes) Signs<T>(Dataset<T> data)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var labels = data.Labels;
        if (labels.IsEmpty)
            throw new ArgumentException("The data has no rows.", nameof(data));

        T low = TensorPrimitives.Min(labels), high = TensorPrimitives.Max(labels);
        if (low == high)
            throw new ArgumentException(Invariant($"Every row has the label {low}. A classifier needs two classes."), nameof(data));

        if (Labels.FirstOther(labels, low, high) is >= 0 and var row)
            throw new ArgumentException(Invariant($"This loss needs two classes, but besides {low} and {high}, row {row + 1} of {labels.Length} has the label {labels[row]}."), nameof(data));

        T[] signs = low == -T.One && high == T.One ? data.LabelArray : Labels.Signs(labels, high);

        return (signs, [low.ToDouble(), high.ToDouble()]);
    }
}
