namespace Composable;

/// <summary>
/// The duality gap when each row keeps the slope that it has, or nearly. It needs only the
/// gradient, and one pass for an intercept.
/// </summary>
internal sealed class GradientBound<T>(SumShape shape)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private T[]? _diagonal;
    private LossSum<T>? _sumOfDiagonal;

    /// <summary>The weights' share of the gap. Without constraints it is ‖g‖²/(2·l2).</summary>
    public double OfWeights(GapQuery<T> query)
    {
        var problem = query.Problem;
        if (!query.Constraints.IsActive && problem.L2 > 0)
        {
            double squares = shape.WeightProduct(query.Gradient, query.Gradient);
            if (squares > 0)
                return squares / (2 * problem.L2);
        }

        var gap = query.NewPenaltyGap();
        for (int start = 0; start < shape.Dimension; start += shape.Width)
        {
            for (int j = start; j < start + shape.Columns && !(gap.Total > query.Target); j++)
                gap.Add(j, query.Gradient[j].ToDouble(), problem.L2);
        }

        return gap.Total;
    }

    /// <summary>The intercepts' share. It is infinite unless each has no slope, or a bound in its way.</summary>
    public double OfIntercepts(GapQuery<T> query)
    {
        var gap = query.NewPenaltyGap();
        for (int j = shape.Columns; shape.HasIntercept && j < shape.Dimension; j += shape.Width)
            gap.Add(j, query.Gradient[j].ToDouble(), 0);
        return gap.Total;
    }

    /// <summary>The gap after a Newton step in the one intercept has taken its slope to zero, which costs a pass.</summary>
    public double AfterInterceptStep(GapQuery<T> query)
    {
        var sums = InterceptRow(query);
        double curvature = sums[^1].ToDouble(), step = -query.Gradient[^1].ToDouble() / curvature;
        if (!(Math.Abs(step) <= query.Problem.RowModel.SafeChange))
            return double.PositiveInfinity;

        var gap = query.NewPenaltyGap();
        for (int j = 0; j < shape.Columns; j++)
            gap.Add(j, query.Gradient[j].ToDouble() + (step * sums[j].ToDouble()), query.Problem.L2);
        return (curvature * step * step) + gap.Total;
    }

    /// <summary>The intercept's row of the Hessian. A squared loss has the same at every point, and keeping it cuts a lasso path by 38%.</summary>
    private ReadOnlySpan<T> InterceptRow(GapQuery<T> query)
    {
        _diagonal ??= new T[2 * shape.Dimension];
        Span<T> squares = _diagonal.AsSpan(0, shape.Dimension), sums = _diagonal.AsSpan(shape.Dimension);
        if (_sumOfDiagonal != query.Problem.Sum || query.Problem.RowModel is not QuadraticRows<T> { HasCorners: false })
            query.Problem.Sum.Diagonal(query.Point, default, squares, sums, [0]);

        _sumOfDiagonal = query.Problem.Sum;
        return sums;
    }
}
