using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// The covariance of a fitted model's variables. The <c>Covariance</c> and <c>StandardErrors</c> methods of a generated model call
/// these. A variable that the data cannot determine has an infinite variance, and NaN in the rest of its row and column.
/// </summary>
public static class ModelUncertainty
{
    /// <summary>A covariance takes up to this many square matrices at once.</summary>
    private const int Matrices = 5;

    /// <summary>
    /// s²(JᵀJ)⁻¹, where s² = Σr²/(n − d), from a QR factorisation of the Jacobian. Where variables depend on each other, d is the
    /// number of independent ones. A penalty and bounds play no part. Under a robust loss it is the sandwich A⁻¹BA⁻¹, where A is the
    /// sum of the rows' Hessians, with any penalty's, and B that of the outer products of their gradients.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The point has the wrong length, or the residuals or their slopes are not finite there.
    /// </exception>
    /// <exception cref="InsufficientMemoryException">There are too many variables for a square matrix of them.</exception>
    public static double[,] CovarianceOfLeastSquares<T>(IResiduals<T> model, ReadOnlySpan<T> point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int size = CheckedSize(model, point.Length);
        if (model is IRobustResiduals<double> robust and IHessianProducts<double> curved)
            return Sandwich(robust, curved, Array.ConvertAll(point.ToArray(), static value => value.ToDouble()));

        double[] triangle = new double[size * size], norms = new double[size];
        double squares = JacobianSweep<T>.Factor(model, point, new double[JacobianSweep<T>.Room(model)], triangle);
        if (!double.IsFinite(squares) || !TensorPrimitives.IsFiniteAll<double>(triangle))
            throw NotFinite(model, point, "The residuals or their derivatives are");

        Householder.ColumnNorms(triangle, norms);
        double[] factor = new double[triangle.Length];
        int[] order = [.. Enumerable.Range(0, size)];
        int rank = PivotedQr.Factor(triangle, norms, order, factor, new double[triangle.Length]);

        // Without a row to spare, nothing is known of the noise.
        int freedom = model.ResidualCount - rank;
        var inverse = new FactorInverse(factor, order, freedom > 0 ? rank : 0);
        return inverse.Covariance(norms, squares / freedom, leastShare: rowNorm => PivotedQr.LeastPivot * rowNorm);
    }

    /// <summary>(n·∇²f)⁻¹, for terms that are negative log-likelihoods. A penalty counts as a prior, and bounds play no part.</summary>
    /// <exception cref="ArgumentException">
    /// The point has the wrong length, the model or its Hessian is not finite there, or that shows that the point is no minimum.
    /// </exception>
    /// <exception cref="InsufficientMemoryException">There are too many variables for a square matrix of them.</exception>
    public static double[,] CovarianceOfSum<TModel>(TModel model, ReadOnlySpan<double> point)
        where TModel : IFiniteSum<double>, IHessianProducts<double>
    {
        CheckedSize(model, point.Length);
        double[] gradient = new double[point.Length];
        if (!double.IsFinite(model.Evaluate(point, gradient)) || !TensorPrimitives.IsFiniteAll<double>(gradient))
            throw NotFinite(model, point, "The model or its gradient is");

        return FactoredInformation.AtMinimum(model, point, gradient).Covariance(1.0 / model.Rows);
    }

    /// <summary>The same at a point in float. The work is done in double.</summary>
    public static double[,] CovarianceOfSum<TModel>(TModel model, ReadOnlySpan<float> point)
        where TModel : IFiniteSum<double>, IHessianProducts<double> =>
        CovarianceOfSum(model, Array.ConvertAll(point.ToArray(), static value => (double)value));

    /// <summary>The roots of the diagonal of <see cref="CovarianceOfLeastSquares"/>. A large sparse model needs no square matrix for them.</summary>
    /// <inheritdoc cref="CovarianceOfLeastSquares"/>
    public static double[] StandardErrorsOfLeastSquares<T>(IResiduals<T> model, ReadOnlySpan<T> point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ModelDerivatives.CheckedSize(model, point.Length);
        return SparseUncertainty.OfLeastSquares(model, point) ?? StandardErrors(CovarianceOfLeastSquares(model, point));
    }

    /// <summary>The roots of the diagonal of a sum's covariance. A large sparse model needs no square matrix for them.</summary>
    /// <inheritdoc cref="CovarianceOfSum{TModel}(TModel, ReadOnlySpan{double})"/>
    public static double[] StandardErrorsOfSum<TModel>(TModel model, ReadOnlySpan<double> point)
        where TModel : IFiniteSum<double>, IHessianProducts<double>
    {
        ModelDerivatives.CheckedSize(model, point.Length);
        return SparseUncertainty.OfSum(model, point) ?? StandardErrors(CovarianceOfSum(model, point));
    }

    /// <summary>The same at a point in float. The work is done in double.</summary>
    public static double[] StandardErrorsOfSum<TModel>(TModel model, ReadOnlySpan<float> point)
        where TModel : IFiniteSum<double>, IHessianProducts<double> =>
        StandardErrorsOfSum(model, Array.ConvertAll(point.ToArray(), static value => (double)value));

    /// <summary>The roots of a covariance's diagonal.</summary>
    public static double[] StandardErrors(double[,] covariance)
    {
        ArgumentNullException.ThrowIfNull(covariance);
        return [.. Enumerable.Range(0, covariance.GetLength(0)).Select(j => Math.Sqrt(covariance[j, j]))];
    }

    private static double[,] Sandwich(IResiduals<double> model, IHessianProducts<double> curved, double[] point)
    {
        double[] gradient = new double[point.Length];
        if (!double.IsFinite(model.Evaluate(point, gradient)) || !TensorPrimitives.IsFiniteAll<double>(gradient))
            throw NotFinite(model, point, "The model or its gradient is");

        // A is n·∇²f, and a row's gradient is 2Jᵀr.
        double factor = 2.0 / model.ResidualCount;
        return FactoredInformation.AtMinimum(curved, point, gradient).Covariance(factor * factor, RowScatter(model, point));
    }

    /// <summary>Σ ggᵀ over the rows, with g = Jᵀr of each.</summary>
    private static double[] RowScatter(IResiduals<double> model, double[] point)
    {
        int size = point.Length, group = model.ResidualGroupSize;
        double[] scatter = new double[size * size], residuals = new double[group], jacobian = new double[checked(group * size)], slope = new double[size];
        for (int first = 0; first < model.ResidualCount; first += group)
        {
            model.Linearize(point, first, residuals, jacobian);
            for (int j = 0; j < size; j++)
                slope[j] = Vectors.Dot<double>(jacobian.AsSpan(j * group, group), residuals);

            for (int j = 0; j < size; j++)
            {
                if (slope[j] != 0)
                    Vectors.AddScaled<double>(scatter.AsSpan(j * size, size), slope[j], slope);
            }
        }

        return scatter;
    }

    private static int CheckedSize<T>(IObjective<T> model, int length)
    {
        ModelDerivatives.CheckedSize(model, length);
        double bytes = (double)Matrices * sizeof(double) * length * length;
        if ((long)length * length > Array.MaxLength || !PinnedArray.Fits(bytes))
        {
            throw new InsufficientMemoryException(FormattableString.Invariant(
                $"The covariance of {length} variables needs {bytes * 1e-9:0.#} GB, which does not fit in memory. Standard errors need it too."));
        }

        return length;
    }

    internal static ArgumentException NotFinite<T>(IObjective<T> model, ReadOnlySpan<T> point, string subject)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var gradient = new T[point.Length];
        double value = model.Evaluate(point, gradient).ToDouble();
        bool isExplained = !double.IsFinite(value) || !TensorPrimitives.IsFiniteAll<T>(gradient);
        string cause = isExplained ? ": " + NonFinite<T>.Describe(model, point, value, gradient) : "";
        return new ArgumentException($"{subject} not finite at this point{cause}.", nameof(point));
    }
}
