namespace Composable;

/// <summary>A <see cref="NewtonSystem{T}"/> with the ways to solve it. Each takes its memory when it is first used.</summary>
internal sealed class NewtonSolver<T>(SumShape shape)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// Without a direct solve, a step is good enough after so many iterations, or once the
    /// residual's energy has fallen to this share.
    /// </summary>
    private const int MostIterations = 200;
    private const double RemainingShare = 1e-6;

    private INewtonInverse<T>? _direct;

    public NewtonSystem<T> System { get; } = new(new Linearization<T>(shape));

    public DiagonalInverse<T> Diagonal => field ??= new(System);

    /// <summary>After an <see cref="Iterate"/>, the rows' Hessian times its search direction.</summary>
    public T[] RowProduct => field ??= new T[shape.Dimension];

    /// <summary>Room for a right-hand side.</summary>
    public T[] Residual => field ??= new T[shape.Dimension];

    private T[] Solution => field ??= new T[shape.Dimension];

    private T[] Search => field ??= new T[shape.Dimension];

    private T[] Product => field ??= new T[shape.Dimension];

    /// <summary>
    /// Factors the system as it stands. Damping leaves a third of the digits, and has no effect on
    /// directions that curve more than that.
    /// </summary>
    public INewtonInverse<T> Factor(bool isDamped)
    {
        System.Damping = isDamped ? Math.Pow(Precision<T>.Epsilon, 2.0 / 3) : 0;
        _direct ??= System.Model.Problem.DirectSolve.Create(System);
        _direct.Refresh();
        return _direct;
    }

    /// <summary>Replaces a right-hand side by the solution: the exact one if a direct solve fits in memory.</summary>
    public void Solve(Span<T> vector)
    {
        if (System.Model.Problem.DirectSolve.IsPossible)
        {
            Factor(isDamped: false).Apply(vector);
            return;
        }

        Diagonal.Refresh();
        vector.CopyTo(Residual);
        var solver = Begin();
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double before = solver.Energy;
            double length = Iterate(ref solver);
            if (length == 0 || solver.Energy - before <= RemainingShare * solver.Energy)
                break;
        }

        solver.Solution.CopyTo(vector);
    }

    /// <summary>Begins conjugate gradients on <see cref="Residual"/>.</summary>
    public ConjugateGradient<T> Begin() => new(Residual, Solution, Search);

    /// <summary>Takes a step of conjugate gradients, preconditioned by <see cref="Diagonal"/>. It costs a pass, and returns its length.</summary>
    public double Iterate(ref ConjugateGradient<T> solver)
    {
        solver.Residual.CopyTo(Product);
        Diagonal.Apply(Product);
        solver.Turn(Product);
        System.MultiplyRows(Search, RowProduct);
        Span<T> product = Product, search = Search, ofRows = RowProduct;
        ReadOnlySpan<double> diagonal = System.Diagonal;
        for (int j = 0; j < product.Length; j++)
            product[j] = ofRows[j] + (diagonal[j].To<T>() * search[j]);
        System.ClearHeld(product);
        return solver.Advance(product);
    }
}
