namespace Composable;

/// <summary>
/// The covariance of a fitted model's variables. The <c>Covariance</c> and <c>StandardErrors</c> methods of a generated model call
/// these, and <c>Summarize</c> also allows for bounds and constraints. A variable that the data cannot determine has an infinite
/// variance, and NaN in the rest of its row and column.
/// </summary>
public static class ModelUncertainty
{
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
        where T : unmanaged, IFloatingPointIeee754<T> => OfLeastSquares(model, point).Covariance();

    /// <summary>(n·∇²f)⁻¹, for terms that are negative log-likelihoods. A penalty counts as a prior, and bounds play no part.</summary>
    /// <exception cref="ArgumentException">
    /// The point has the wrong length, the model or its Hessian is not finite there, or that shows that the point is no minimum.
    /// </exception>
    /// <exception cref="InsufficientMemoryException">There are too many variables for a square matrix of them.</exception>
    public static double[,] CovarianceOfSum<TModel>(TModel model, ReadOnlySpan<double> point)
        where TModel : IFiniteSum<double>, IHessianProducts<double> => Of(model, LikelihoodForm.Sum, point).Covariance();

    /// <summary>The same at a point in float. The work is done in double.</summary>
    public static double[,] CovarianceOfSum<TModel>(TModel model, ReadOnlySpan<float> point)
        where TModel : IFiniteSum<double>, IHessianProducts<double> =>
        CovarianceOfSum(model, Array.ConvertAll(point.ToArray(), static value => (double)value));

    /// <summary>The roots of the diagonal of <see cref="CovarianceOfLeastSquares"/>. A large sparse model needs no square matrix for them.</summary>
    /// <inheritdoc cref="CovarianceOfLeastSquares"/>
    public static double[] StandardErrorsOfLeastSquares<T>(IResiduals<T> model, ReadOnlySpan<T> point)
        where T : unmanaged, IFloatingPointIeee754<T> => Array.ConvertAll(OfLeastSquares(model, point).Variances, Math.Sqrt);

    /// <summary>The roots of the diagonal of a sum's covariance. A large sparse model needs no square matrix for them.</summary>
    /// <inheritdoc cref="CovarianceOfSum{TModel}(TModel, ReadOnlySpan{double})"/>
    public static double[] StandardErrorsOfSum<TModel>(TModel model, ReadOnlySpan<double> point)
        where TModel : IFiniteSum<double>, IHessianProducts<double> => Array.ConvertAll(Of(model, LikelihoodForm.Sum, point).Variances, Math.Sqrt);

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

    private static Spread OfLeastSquares<T>(IResiduals<T> model, ReadOnlySpan<T> point)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(model);
        var wide = model as IResiduals<double> ?? new WidenedResiduals<T>(model);
        return Of(wide, Likelihood.FormOf(wide), Array.ConvertAll(point.ToArray(), static value => value.ToDouble()));
    }

    private static Spread Of(IObjective<double> model, LikelihoodForm form, ReadOnlySpan<double> point)
    {
        int size = ModelDerivatives.CheckedSize(model, point.Length);
        var likelihood = new Likelihood(model, form, point.ToArray(), new Restriction(size));
        var information = Information.Of(likelihood);
        return information.Fault is { } fault
            ? throw new ArgumentException(ParameterNames.Insert(fault, model), nameof(point))
            : FitEstimates.SpreadOf(likelihood, information, isNoiseKnown: false);
    }
}
