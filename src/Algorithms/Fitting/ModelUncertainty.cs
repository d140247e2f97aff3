using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// The covariance of a fitted model's variables. The <c>Covariance</c> and <c>StandardErrors</c> methods of a generated model call
/// these. A variable that the data cannot determine has an infinite variance, and NaN in the rest of its row and column.
/// </summary>
public static class ModelUncertainty
{
    /// <summary>A Hessian with a diagonal of ones is known to some roundings, so a smaller pivot may as well be 0.</summary>
    private const double LeastHessianPivot = 1e-12;

    /// <summary>More negative curvature than this, on the same scale, is not explained by a point that is only near the minimum.</summary>
    private const double MostNegativeCurvature = 1e-3;

    /// <summary>
    /// s²(JᵀJ)⁻¹, where s² = Σr²/(n − d), from a QR factorisation of the Jacobian. Where variables depend on each other, d is the
    /// number of independent ones. A penalty and bounds play no part.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The point has the wrong length, or the residuals or their slopes are not finite there.
    /// </exception>
    public static double[,] CovarianceOfLeastSquares<T>(IResiduals<T> model, ReadOnlySpan<T> point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int size = ModelDerivatives.CheckedSize(model, point.Length);
        double[] triangle = new double[checked(size * size)], norms = new double[size];
        double squares = JacobianSweep<T>.Factor(model, point, new double[JacobianSweep<T>.Room(model)], triangle);
        if (!double.IsFinite(squares) || !TensorPrimitives.IsFiniteAll<double>(triangle))
            throw new ArgumentException("The residuals or their derivatives are not finite at this point.", nameof(point));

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
    /// The point has the wrong length, the Hessian is not finite there, or it shows that the point is no minimum.
    /// </exception>
    public static double[,] CovarianceOfSum<TModel>(TModel model, ReadOnlySpan<double> point)
        where TModel : IFiniteSum<double>, IHessianProducts<double>
    {
        int size = ModelDerivatives.CheckedSize(model, point.Length);
        double[] hessian = Hessian(model, point);
        double[] norms = [.. Enumerable.Range(0, size).Select(j => Math.Sqrt(Math.Abs(hessian[j * (size + 1)])))];
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                hessian[(i * size) + j] /= (norms[i] > 0 ? norms[i] : 1) * (norms[j] > 0 ? norms[j] : 1);
        }

        int[] order = [.. Enumerable.Range(0, size)];
        double[] pivots = new double[size];
        int rank = new PivotedCholesky(hessian, order).Factor(LeastHessianPivot, pivots);
        double error = LeastHessianPivot;
        for (int k = rank; k < size; k++)
        {
            if (pivots[k] < -MostNegativeCurvature)
                throw new ArgumentException($"The point is not a minimum: the model curves down along variable {order[k]}.", nameof(point));

            error = Math.Max(error, -pivots[k]);
        }

        return new FactorInverse(hessian, order, rank).Covariance(norms, 1.0 / model.Rows, leastShare: rowNorm => error * rowNorm * rowNorm);
    }

    /// <summary>The same at a point in float. The work is done in double.</summary>
    public static double[,] CovarianceOfSum<TModel>(TModel model, ReadOnlySpan<float> point)
        where TModel : IFiniteSum<double>, IHessianProducts<double> =>
        CovarianceOfSum(model, Array.ConvertAll(point.ToArray(), static value => (double)value));

    /// <summary>The roots of a covariance's diagonal.</summary>
    public static double[] StandardErrors(double[,] covariance)
    {
        ArgumentNullException.ThrowIfNull(covariance);
        return [.. Enumerable.Range(0, covariance.GetLength(0)).Select(j => Math.Sqrt(covariance[j, j]))];
    }

    private static double[] Hessian(IHessianProducts<double> model, ReadOnlySpan<double> point)
    {
        double[] hessian = ModelDerivatives.HessianColumns(model, point);
        return TensorPrimitives.IsFiniteAll<double>(hessian)
            ? hessian
            : throw new ArgumentException("The model's Hessian is not finite at this point.", nameof(point));
    }
}
