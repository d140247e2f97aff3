namespace Composable;

/// <summary>
/// Newton's step in the free intercepts alone. They have no penalty, so a duality gap is finite
/// only once their slopes are zero.
/// </summary>
internal sealed class InterceptStep<T>(NewtonSystem<T> system)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SumShape _shape = system.Model.Shape;
    private double[]? _memory;

    /// <summary>Adds the step to the model's, from the latest survey.</summary>
    public void Take()
    {
        if (!_shape.HasIntercept)
            return;
        int count = _shape.Outputs;
        _memory ??= new double[count * (count + 1)];
        Span<double> hessian = _memory.AsSpan(0, count * count), step = _memory.AsSpan(count * count);
        for (int k = 0; k < count; k++)
        {
            int j = Variable(k);
            step[k] = system.Held[j] ? 0 : system.Residual(j);
            for (int l = 0; l <= k; l++)
                hessian[(l * count) + k] = system.Held[j] ? 0 : system.Survey.InterceptHessian[(k * count) + l].ToDouble();
            hessian[k * (count + 1)] += system.Held[j] ? 0 : system.Diagonal[j];
        }

        // A softmax's intercepts can all move together without effect, so one pivot is rounding error and is passed over.
        Cholesky.FactorSemidefinite<double>(hessian, count, Math.Sqrt(Precision<T>.Epsilon));
        Cholesky.Solve<double>(hessian, step);
        for (int k = 0; k < count; k++)
            system.Model.Correction[Variable(k)] += step[k].To<T>();
    }

    private int Variable(int output) => (output * _shape.Width) + _shape.Columns;
}
