namespace Composable;

/// <summary>
/// Turns a Hessian that may be indefinite into a convex model. Negative curvature counts by its absolute value (Dauphin and others 2014),
/// so that a step leaves a saddle. All is done in units that balance the rows, so the result does not depend on the variables' units.
/// </summary>
internal readonly struct Convexifier
{
    /// <summary>Each round takes the root of the ratio between two rows' sizes, so ten bring a ratio of 2¹⁰²⁴ down to 2.</summary>
    private const int BalancingRounds = 10;

    /// <summary>Negative curvature under this many times the entries' accuracy is rounding error.</summary>
    private const double Rounding = 100;

    /// <summary>
    /// Where some curvature is negative, other curvature is passing through zero and would give far too long a step. So this share of
    /// the negative part is added to the diagonal. It fades as the point nears a minimum. With less, a first step often throws a
    /// mixture's component out of the data, from where it never returns.
    /// </summary>
    private const double Damping = 0.5;

    private readonly int _size;
    private readonly Buffer<double> _balanced;
    private readonly Buffer<double> _units;

    private Convexifier(int size, Buffer<double> balanced, Buffer<double> units)
    {
        _size = size;
        _balanced = balanced;
        _units = units;
    }

    public static Convexifier Create<T>(ref SolverState<T> state, int size)
        where T : unmanaged, IFloatingPointIeee754<T> => new(size, state.Reserve<double>((long)size * size), state.Reserve<double>(2L * size));

    /// <summary>
    /// Leaves a symmetric matrix as it is if it is semidefinite to within <paramref name="accuracy"/>, and else mends it.
    /// </summary>
    public void Apply(Span<double> matrix, double accuracy)
    {
        var units = Balance(matrix);
        WriteBalanced(matrix, units);
        for (int j = 0; j < _size; j++)
            _balanced[j * (_size + 1)] += Rounding * accuracy;

        if (Cholesky.TryFactor<double>(_balanced, _size))
            return;

        WriteBalanced(matrix, units);
        var diagonal = _units.Row(1, _size);
        for (int j = 0; j < _size; j++)
            diagonal[j] = _balanced[j * (_size + 1)];

        AbsoluteValue.Find(_balanced, _size, matrix);

        // The negative part is (|A| − A)/2.
        double negative = 0;
        for (int j = 0; j < _size; j++)
            negative = Math.Max(negative, 0.5 * (matrix[j * (_size + 1)] - diagonal[j]));

        for (int i = 0; i < _size; i++)
        {
            var row = matrix.Slice(i * _size, _size);
            row[i] += Damping * negative;
            for (int j = 0; j < _size; j++)
                row[j] = row[j] / units[i] / units[j];
        }
    }

    /// <summary>
    /// Units in which the largest entry of each row is about 1 (Ruiz 2001). They start from the diagonal's, if it has any.
    /// </summary>
    private Span<double> Balance(ReadOnlySpan<double> matrix)
    {
        Span<double> units = _units.Row(0, _size), largest = _units.Row(1, _size);
        for (int j = 0; j < _size; j++)
        {
            double curvature = Math.Abs(matrix[j * (_size + 1)]);
            units[j] = double.IsNormal(curvature) ? 1 / Math.Sqrt(curvature) : 1;
        }

        for (int round = 0; round < BalancingRounds; round++)
        {
            largest.Clear();
            for (int i = 0; i < _size; i++)
            {
                for (int j = 0; j < _size; j++)
                    largest[i] = Math.Max(largest[i], Math.Abs(units[i] * matrix[(i * _size) + j] * units[j]));
            }

            for (int j = 0; j < _size; j++)
                units[j] /= double.IsNormal(largest[j]) ? Math.Sqrt(largest[j]) : 1;
        }

        return units;
    }

    private void WriteBalanced(ReadOnlySpan<double> matrix, ReadOnlySpan<double> units)
    {
        for (int i = 0; i < _size; i++)
            Vectors.Multiply(matrix.Slice(i * _size, _size), units, units[i], _balanced.Row(i, _size));
    }
}
