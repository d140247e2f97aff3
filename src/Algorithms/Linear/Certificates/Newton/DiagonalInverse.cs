namespace Composable;

/// <summary>The inverse of a <see cref="NewtonSystem{T}"/>'s diagonal, corrected for the columns' means.</summary>
internal sealed class DiagonalInverse<T>(NewtonSystem<T> system) : INewtonInverse<T>, IRowPass<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly SumShape _shape = system.Model.Shape;
    private readonly T[] _sums = new T[(2 * system.Model.Shape.Dimension) + system.Model.Shape.Outputs];
    private readonly double[] _couplings = new double[system.Model.Shape.Outputs];
    private double? _shiftCurvature;

    /// <summary>One over each variable's curvature. With an intercept, that is the curvature of the centred column.</summary>
    public ReadOnlySpan<T> Inverses => Diagonal.Inverses;

    /// <summary>With an intercept, each column's mean, weighted by the rows' curvatures.</summary>
    public ReadOnlySpan<T> Means => Diagonal.Means;

    private DiagonalModel<T> Diagonal => new(_sums.AsSpan(0, 2 * _shape.Dimension), _couplings, _shape.HasIntercept, _shiftCurvature);

    public void Refresh()
    {
        system.Model.Run(this, _sums);
        bool isUniform = true;
        for (int j = 0; j < _shape.Dimension; j++)
        {
            _sums[j] += system.Diagonal[j].To<T>();
            isUniform &= !system.Held[j] && (_shape.IsIntercept(j) || system.Diagonal[j] == system.Diagonal[0]);
        }

        for (int output = 0; output < _shape.Outputs; output++)
            _couplings[output] = _sums[(2 * _shape.Dimension) + output].ToDouble();
        _shiftCurvature = isUniform && _shape.Outputs > 1 ? system.Diagonal[0] : null;
        Diagonal.Invert();

        // Centring moves the intercept by −mean times each weight's move. A held weight does not move, so it must add nothing.
        if (_shape.HasIntercept)
            system.ClearHeld(Diagonal.Inverses);
    }

    public void Apply(Span<T> vector)
    {
        Diagonal.Apply(vector);
        system.ClearHeld(vector);
    }

    double IRowPass<T>.Run(RowTerms<T> terms, scoped RowSet rows, scoped Span<T> sums)
    {
        var tile = system.Model.Linearize(terms, rows, out _);
        var curvatures = tile.Rows.Factors[..rows.Count];
        for (int output = 0; output < tile.Outputs; output++)
        {
            T total = T.Zero;
            for (int row = 0; row < rows.Count; row++)
            {
                curvatures[row] = Math.Max(0, tile.Hessian(row, output, output)).To<T>();
                total += curvatures[row];
            }

            var squares = sums.Slice(output * terms.Width, terms.Width);
            terms.Matrix.AccumulateSquares(rows, curvatures, squares);
            if (terms.HasIntercept)
                squares[^1] += total;
            terms.Accumulate(rows, curvatures, sums.Slice(_shape.Dimension + (output * terms.Width), terms.Width));
            sums[(2 * _shape.Dimension) + output] += total;
        }

        return 0;
    }
}
