namespace Composable;

/// <summary>A model's derivatives at a point, as new arrays, for those who want them and no solver.</summary>
/// <remarks>
/// These extend the interfaces and are not generated, so they take no name from a model: its own member or extension of the same
/// name is the one that is called.
/// </remarks>
public static class ModelDerivatives
{
    /// <summary>The gradient of the function that a solver would minimise. For a sum that is the mean of its rows, plus any penalty.</summary>
    /// <exception cref="ArgumentException">The point has the wrong length.</exception>
    public static double[] Gradient(this IObjective<double> model, ReadOnlySpan<double> x)
    {
        double[] gradient = new double[CheckedSize(model, x.Length)];
        model.Evaluate(x, gradient);
        return gradient;
    }

    /// <summary>The symmetric matrix of that function's second derivatives. It takes one Hessian product for each variable.</summary>
    /// <exception cref="ArgumentException">The point has the wrong length.</exception>
    public static double[,] Hessian(this IHessianProducts<double> model, ReadOnlySpan<double> x)
    {
        int size = CheckedSize(model, x.Length);
        double[] columns = HessianColumns(model, x);
        double[,] hessian = new double[size, size];
        for (int i = 0; i < size; i++)
        {
            // The two halves may have rounded differently.
            for (int j = 0; j < size; j++)
                hessian[i, j] = columns[(Math.Min(i, j) * size) + Math.Max(i, j)];
        }

        return hessian;
    }

    /// <summary>The slopes of a least-squares model's residuals, with a line for each residual and a column for each variable.</summary>
    /// <remarks>Residual k of a row has the line row·ResidualsPerRow + k. A loss plays no part.</remarks>
    /// <exception cref="ArgumentException">The point has the wrong length.</exception>
    public static double[,] Jacobian(this IResiduals<double> model, ReadOnlySpan<double> x)
    {
        int size = CheckedSize(model, x.Length), count = model.ResidualCount;
        double[] columns = new double[checked(count * size)];
        if (model is IRobustResiduals<double> robust)
            robust.LinearizeUnscaled(x, firstRow: 0, new double[count], columns);
        else
            model.Linearize(x, firstRow: 0, new double[count], columns);
        double[,] jacobian = new double[count, size];
        for (int i = 0; i < count; i++)
        {
            for (int j = 0; j < size; j++)
                jacobian[i, j] = columns[(j * count) + i];
        }

        return jacobian;
    }

    /// <summary>The model's dimension, which must be the length of a point.</summary>
    internal static int CheckedSize<T>(IObjective<T> model, int length)
    {
        ArgumentNullException.ThrowIfNull(model);
        return model.Dimension == length
            ? length
            : throw new ArgumentException($"The point has {length} values, but the model's Dimension is {model.Dimension}.");
    }

    /// <summary>The Hessian times each axis, one product after another.</summary>
    internal static double[] HessianColumns(IHessianProducts<double> model, ReadOnlySpan<double> point)
    {
        int size = point.Length;
        double[] identity = new double[checked(size * size)], columns = new double[identity.Length];
        for (int j = 0; j < size; j++)
            identity[j * (size + 1)] = 1;

        model.MultiplyHessian(point, default, identity, columns);
        return columns;
    }
}
