namespace Composable;

/// <summary>What holds a fitted point in place: the bounds that it lies on, the equalities, and the inequalities that bind.</summary>
internal sealed class Restriction
{
    /// <summary>An interior-point method may leave a variable this near to a bound that holds it, as a share of 1 or of the bound.</summary>
    private const double Touching = 1e-6;

    private readonly IConstraintFunctions? _constraints;

    /// <summary>Minus the multipliers, so that the Lagrangian is f + Σ weight·c.</summary>
    private readonly double[] _weights;

    /// <summary>No bounds, and no constraints.</summary>
    public Restriction(int size)
    {
        (Lower, Upper, IsHeld, _weights) = (new double[size], new double[size], new bool[size], []);
        Bounds.None.CopyTo<double>(Lower, Upper);
    }

    /// <exception cref="ArgumentException">There is not a multiplier for each constraint.</exception>
    public Restriction(IObjective<double> model, double[] point, double[] multipliers, double[] lower, double[] upper)
    {
        (Lower, Upper, _weights) = (lower, upper, Array.ConvertAll(multipliers, static multiplier => -multiplier));
        IsHeld = [.. point.Select((value, j) => value <= lower[j] || value >= upper[j])];
        _constraints = model as IConstraintFunctions;
        Equalities = _constraints?.EqualityCount ?? 0;
        int count = Equalities + (_constraints?.InequalityCount ?? 0);
        if (multipliers.Length != count)
            throw new ArgumentException($"The model has {count} constraints, but the fit has {multipliers.Length} multipliers.");

        Binding = [.. Enumerable.Range(0, count).Where(row => row < Equalities || multipliers[row] > 0)];
        if (count > 0)
            HoldTouching(model, point);
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public bool[] IsHeld { get; }

    public int Equalities { get; }

    /// <summary>The equalities, and the inequalities that count as such, by their place among all constraints.</summary>
    public int[] Binding { get; } = [];

    /// <summary>The gradient of the Lagrangian, with 0 in the held variables. Returns the objective's value.</summary>
    public double Evaluate(IObjective<double> model, double[] point, double[] gradient)
    {
        double value = model.Evaluate(point, gradient);
        _constraints?.AddConstraintGradients(point, _weights, gradient);
        ClearHeld(gradient);
        return value;
    }

    /// <summary>A slope may be infinite where a bound holds its variable.</summary>
    public void ClearHeld(Span<double> slopes)
    {
        for (int j = 0; j < slopes.Length; j++)
            slopes[j] = IsHeld[j] ? 0 : slopes[j];
    }

    /// <summary>The lower triangle of the constraints' part in the Lagrangian's Hessian.</summary>
    public SparseRows Curvature(double[] point)
    {
        int size = point.Length;
        if (Binding.Length > 0 && (_constraints as ISparseConstraints)?.ConstraintHessian(point, _weights, null, MostEntries(size)) is { } traced)
            return traced;

        var rows = new SparseRowsBuilder();
        for (int j = 0; j < size; j++)
        {
            if (Binding.Length > 0)
                rows.Add(Difference(point, j, (at, gradient) => _constraints!.AddConstraintGradients(at, _weights, gradient)).AsSpan(0, j + 1));

            rows.Add(j, 0);
            rows.EndRow();
        }

        return rows.Build(size);
    }

    /// <summary>The rate at which a gradient changes with a variable, by a difference within the bounds.</summary>
    public double[] Difference(double[] point, int variable, Action<double[], double[]> findGradient)
    {
        double[] ahead = new double[point.Length], behind = new double[point.Length], moved = [.. point];
        if (IsHeld[variable])
            return ahead;

        double value = point[variable], step = Math.Cbrt(Precision<double>.Epsilon) * (Math.Abs(value) > Touching ? Math.Abs(value) : 1);
        double high = Math.Min(value + step, Upper[variable]), low = Math.Max(value - step, Lower[variable]);
        moved[variable] = high;
        findGradient(moved, ahead);
        moved[variable] = low;
        findGradient(moved, behind);
        return [.. ahead.Zip(behind, (one, other) => (one - other) / (high - low))];
    }

    /// <summary>Units that make the information's diagonal about 1, and the binding constraints' slopes in those, with rows of length 1.</summary>
    /// <param name="point">The variables.</param>
    /// <param name="norms">The roots of that diagonal. A variable without information takes its unit from the constraints.</param>
    /// <returns>Units that are powers of two, so that they round nothing, or 0 for a held variable.</returns>
    public (double[] Units, SparseRows Slopes) Scale(double[] point, double[] norms)
    {
        double[] units = [.. norms.Select((norm, j) => IsHeld[j] || !(norm > 0) ? 0 : Inverse(norm))], reach = new double[norms.Length];
        var slopes = Slopes(point);
        for (int row = 0; row < slopes.Rows; row++)
        {
            double length = Length(slopes, row, units);
            for (int k = slopes.RowStarts[row]; k < slopes.RowStarts[row + 1]; k++)
                reach[slopes.ColumnIndices[k]] = Math.Max(reach[slopes.ColumnIndices[k]], Math.Abs(slopes.Values[k]) / length);
        }

        for (int j = 0; j < units.Length; j++)
            units[j] = IsHeld[j] || units[j] > 0 ? units[j] : Inverse(reach[j] > 0 ? reach[j] : 1);

        var scaled = new SparseRowsBuilder();
        for (int row = 0; row < slopes.Rows; row++)
        {
            scaled.Add(slopes, row, 1 / Length(slopes, row, units), units);
            scaled.EndRow();
        }

        return (units, scaled.Build(units.Length));

        static double Inverse(double size) => Math.ScaleB(1, -Math.ILogB(size));
    }

    /// <summary>The length of a row in some units, or 1 if it has none.</summary>
    private static double Length(SparseRows matrix, int row, double[] units)
    {
        double squares = 0;
        for (int k = matrix.RowStarts[row]; k < matrix.RowStarts[row + 1]; k++)
            squares += units[matrix.ColumnIndices[k]] == 0 ? 0 : Math.Pow(matrix.Values[k] * units[matrix.ColumnIndices[k]], 2);

        return squares > 0 ? Math.Sqrt(squares) : 1;
    }

    private int MostEntries(int size) => ConstraintJacobian.Affordable((double)size * Math.Max(size, _weights.Length));

    /// <summary>A row for each binding constraint.</summary>
    private SparseRows Slopes(double[] point)
    {
        double[] values = new double[_weights.Length], weights = new double[_weights.Length], gradient = new double[point.Length];
        var all = Binding.Length > 0
            ? (_constraints as ISparseConstraints)?.LinearizeConstraints(point, values, null, MostEntries(point.Length))
            : null;
        var rows = new SparseRowsBuilder();
        foreach (int row in Binding)
        {
            if (all is null)
            {
                Array.Clear(gradient);
                weights[row] = 1;
                _constraints!.AddConstraintGradients(point, weights, gradient);
                weights[row] = 0;
                rows.Add(gradient);
            }
            else
            {
                rows.Add(all, row);
            }

            rows.EndRow();
        }

        return rows.Build(point.Length);
    }

    /// <summary>A bound that is near holds its variable if the slope on it still points outwards.</summary>
    private void HoldTouching(IObjective<double> model, double[] point)
    {
        double Snapped(double value, int j) => ((double[])[Lower[j], Upper[j]])
            .FirstOrDefault(bound => double.IsFinite(bound) && Math.Abs(value - bound) <= Touching * Math.Max(1, Math.Abs(bound)), value);
        double[] snapped = [.. point.Select(Snapped)], gradient = new double[point.Length];
        Evaluate(model, snapped, gradient);
        for (int j = 0; j < point.Length; j++)
            IsHeld[j] |= (point[j] - snapped[j]) * gradient[j] > 0;
    }
}
