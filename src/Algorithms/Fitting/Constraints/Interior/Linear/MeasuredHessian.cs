namespace Composable;

/// <summary>A dense Hessian, a column at a time: from the objective's Hessian products, or from differences of gradients.</summary>
/// <remarks>
/// It only steers the steps and is taken at each, so its differences are one-sided and it allocates nothing. A summary's errors need twice
/// the digits, once, so <c>Restriction.Difference</c> pays for central ones.
/// </remarks>
internal sealed class MeasuredHessian(SlackProblem problem)
{
    /// <summary>About the root of the rounding error, which balances that against the error of a forward difference.</summary>
    private const double Reach = 1.5e-8;

    private readonly double[] _point = new double[problem.Variables];
    private readonly double[] _gradient = new double[problem.Variables];
    private readonly double[] _column = new double[problem.Variables];
    private readonly SparseRows _matrix = new(
        [.. Enumerable.Range(0, problem.Variables + 1).Select(RowStart)],
        [.. Enumerable.Range(0, problem.Variables).SelectMany(static row => Enumerable.Range(0, row + 1))],
        problem.Variables);

    public SparseRows OfObjective(ReadOnlySpan<double> point)
    {
        if (problem.Objective is not IHessianProducts<double> products)
            return Differences(point, weights: null);

        Array.Clear(_gradient);
        for (int j = 0; j < point.Length; j++)
        {
            _gradient[j] = 1;
            products.MultiplyHessian(point, default, _gradient, _column);
            _gradient[j] = 0;
            _column.AsSpan(0, j + 1).CopyTo(_matrix.Values[RowStart(j)..]);
        }

        problem.Supervisor.CountPasses(point.Length);
        return _matrix;
    }

    public SparseRows OfConstraints(ReadOnlySpan<double> point, double[] weights) => Differences(point, weights);

    private static int RowStart(int row) => row * (row + 1) / 2;

    /// <summary>Each variable moves towards its further bound, so no point outside the bounds is evaluated.</summary>
    private SparseRows Differences(ReadOnlySpan<double> point, double[]? weights)
    {
        point.CopyTo(_point);
        FindGradient(weights, _gradient);
        for (int j = 0; j < point.Length; j++)
        {
            double below = point[j] - problem.Walls.Lower[j], above = problem.Walls.Upper[j] - point[j];
            double length = Math.Min(Reach * Math.Max(1, Math.Abs(point[j])), Math.Max(below, above) / 2);
            _point[j] += above >= below ? length : -length;
            double move = _point[j] - point[j];
            FindGradient(weights, _column);
            _point[j] = point[j];
            for (int i = 0; i <= j; i++)
                _matrix.Values[RowStart(j) + i] = move == 0 ? 0 : (_column[i] - _gradient[i]) / move;
        }

        problem.Supervisor.CountPasses(point.Length + 1);
        return _matrix;
    }

    /// <summary>The gradient of the weighted constraints, or without weights that of the objective.</summary>
    private void FindGradient(double[]? weights, double[] gradient)
    {
        Array.Clear(gradient);
        if (weights is null)
            problem.Objective.Evaluate(_point, gradient);
        else
            problem.Constraints.AddConstraintGradients(_point, weights, gradient);
    }
}
