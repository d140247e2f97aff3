namespace Composable;

/// <summary>
/// Multiplies by the Hessian of any objective: with its own products if it has them, and else by differences of gradients.
/// </summary>
internal readonly struct CurvatureProbe<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly IObjective<T> _objective;
    private readonly IFiniteSum<T>? _sum;
    private readonly IHessianProducts<T>? _products;
    private readonly Buffer<T> _vectors;

    private CurvatureProbe(ref SolverState<T> state, IObjective<T> objective)
    {
        _objective = objective;
        _sum = objective as IFiniteSum<T>;
        _products = objective as IHessianProducts<T>;
        _vectors = state.Reserve<T>(_products is null ? 3L * state.Dimension : 0);
    }

    /// <summary>The number of terms, or 0 if the objective is not a sum.</summary>
    public int Rows => _sum?.Rows ?? 0;

    public ProbeCost Cost => new(_objective.Dimension, Rows, (_objective as IRowCost)?.RowCost ?? 0);

    /// <summary>The relative error of a product.</summary>
    public double Accuracy => _products is null ? Math.Sqrt(Precision<T>.Epsilon) : Precision<T>.Epsilon;

    public static CurvatureProbe<T> For<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        state.TryGetCapability(ref objective, out IObjective<T>? any);
        return new CurvatureProbe<T>(ref state, any!);
    }

    /// <summary>Writes the batch's Hessian at the state's point times each direction, and counts the passes.</summary>
    public void Multiply(ref SolverState<T> state, scoped Batch<T> batch, scoped ReadOnlySpan<T> directions, scoped Span<T> products)
    {
        if (_products is not null)
        {
            _products.MultiplyHessian(state.Point, batch, directions, products);
            Count(ref state, batch);
            return;
        }

        for (int first = 0; first < directions.Length; first += state.Dimension)
            Difference(ref state, batch, directions.Slice(first, state.Dimension), products.Slice(first, state.Dimension));
    }

    /// <summary>Returns the batch's value and writes its gradient, and counts the passes.</summary>
    public double Evaluate(ref SolverState<T> state, scoped ReadOnlySpan<T> point, scoped Batch<T> batch, scoped Span<T> gradient)
    {
        Count(ref state, batch);
        return (batch.IsWhole ? _objective.Evaluate(point, gradient) : _sum!.Evaluate(point, batch, gradient)).ToDouble();
    }

    /// <summary>The state can count single rows only if the estimator has told it how many there are.</summary>
    private void Count(ref SolverState<T> state, scoped Batch<T> batch) =>
        state.CountPasses(batch.IsWhole ? 1 : (double)batch.Rows.Length / Rows);

    /// <summary>The two points differ by h·direction. A variable that would cross a bound in the one moves back in the other.</summary>
    private void Difference(ref SolverState<T> state, scoped Batch<T> batch, scoped ReadOnlySpan<T> direction, scoped Span<T> product)
    {
        int size = state.Dimension;
        Span<T> ahead = _vectors.Row(0, size), behind = _vectors.Row(1, size), gradientBehind = _vectors.Row(2, size);
        double length = Accuracy * (1 + Vectors.Norm<T>(state.Point)) / Vectors.Norm(direction);
        if (!double.IsFinite(length))
        {
            product.Clear();
            return;
        }

        Vectors.AddScaled(state.Point, length, direction, ahead);
        state.Point.CopyTo(behind);
        for (int j = 0; state.Constraints.IsActive && j < size; j++)
        {
            T lower = state.Constraints.Lower[j], upper = state.Constraints.Upper[j];
            if (ahead[j] >= lower && ahead[j] <= upper)
                continue;

            ahead[j] = behind[j];
            behind[j] = T.Clamp(behind[j] - (length.To<T>() * direction[j]), lower, upper);
        }

        Evaluate(ref state, ahead, batch, product);
        Evaluate(ref state, behind, batch, gradientBehind);
        Vectors.Subtract<T>(product, gradientBehind, product);
        Vectors.Scale<T>(product, 1 / length, product);
    }
}
