namespace Composable.Tests.Support;

/// <summary>A least-squares model with a penalty, less the sparse Jacobian that it offers.</summary>
internal readonly struct WithoutPattern<TModel>(TModel model) : IResiduals<double>, IJacobianProducts<double>, ISmoothPenalty<double>
    where TModel : IResiduals<double>, IJacobianProducts<double>, ISmoothPenalty<double>
{
    public int Dimension => model.Dimension;

    public int ResidualCount => ((IResiduals<double>)model).ResidualCount;

    public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) => model.Evaluate(point, gradient);

    public void Linearize(ReadOnlySpan<double> point, int firstRow, Span<double> residuals, Span<double> jacobian) =>
        model.Linearize(point, firstRow, residuals, jacobian);

    public void MultiplyJacobian(ReadOnlySpan<double> point, ReadOnlySpan<double> direction, Span<double> product) =>
        model.MultiplyJacobian(point, direction, product);

    public void MultiplyJacobianTransposed(ReadOnlySpan<double> point, ReadOnlySpan<double> weights, Span<double> product) =>
        model.MultiplyJacobianTransposed(point, weights, product);

    public void MultiplyPenaltyHessian(ReadOnlySpan<double> point, ReadOnlySpan<double> direction, Span<double> product) =>
        model.MultiplyPenaltyHessian(point, direction, product);
}
