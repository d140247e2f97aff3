namespace Composable;

/// <summary>
/// The matrix of a Newton step: the Hessian of a <see cref="Linearization{T}"/> plus a diagonal, on
/// the variables that are not held.
/// </summary>
internal sealed class NewtonSystem<T>(Linearization<T> model) : IRowPass<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _size = model.Shape.Dimension;
    private T[] _directions = [];

    public Linearization<T> Model => model;

    public SlopeSurvey<T> Survey { get; } = new(model);

    /// <summary>The curvature that the penalty and any barrier add to each variable.</summary>
    public double[] Diagonal { get; } = new double[model.Shape.Dimension];

    /// <summary>The slope that the L1 penalty and any barrier add to each free variable.</summary>
    public double[] Pulls { get; } = new double[model.Shape.Dimension];

    public bool[] Held { get; } = new bool[model.Shape.Dimension];

    /// <summary>The share of its own curvature that a direct solve adds to each variable, so as to leave weak directions alone.</summary>
    public double Damping { get; set; }

    /// <summary>Writes the rows' Hessian, without the diagonal, times as many of the directions as there is room for.</summary>
    public void MultiplyRows(T[] directions, Span<T> products)
    {
        _directions = directions;
        model.Run(this, products);
    }

    /// <summary>Minus a variable's slope at the end of the model's step, with the penalties, as of the latest survey.</summary>
    public double Residual(int j)
    {
        double ofPenalties = (model.Problem.L2Of(j) * model.Point[j].ToDouble()) + Pulls[j];
        return -(Survey.Slopes[j].ToDouble() + ofPenalties + (Diagonal[j] * (model.Step[j] + model.Correction[j]).ToDouble()));
    }

    /// <summary>Writes the right-hand side of the next Newton step.</summary>
    public void WriteResidual(Span<T> residual)
    {
        for (int j = 0; j < _size; j++)
            residual[j] = Held[j] ? T.Zero : Residual(j).To<T>();
    }

    public void ClearHeld(Span<T> vector)
    {
        for (int j = Array.IndexOf(Held, true); j >= 0 && j < _size; j++)
            vector[j] = Held[j] ? T.Zero : vector[j];
    }

    double IRowPass<T>.Run(RowTerms<T> terms, scoped RowSet rows, scoped Span<T> sums)
    {
        var tile = model.Linearize(terms, rows, out _);
        for (int start = 0; start < sums.Length; start += _size)
        {
            model.Multiply(terms, rows, _directions.AsSpan(start, _size), tile, tile.Changes);
            tile.MultiplyChangesByHessian();
            for (int output = 0; output < tile.Outputs; output++)
                terms.Accumulate(rows, tile.Line(tile.Changes, output), sums.Slice(start + (output * terms.Width), terms.Width));
        }

        return 0;
    }
}

/// <summary>An inverse of a <see cref="NewtonSystem{T}"/>, exact or not.</summary>
internal interface INewtonInverse<T>
{
    /// <summary>Builds the inverse for the system as it stands.</summary>
    void Refresh();

    /// <summary>Replaces a vector, which is 0 at the held variables, by the inverse times it.</summary>
    void Apply(Span<T> vector);
}
