namespace Composable;

/// <summary>
/// Judges a linear problem's gap f − f* by the Newton decrement gᵀ∇²f⁻¹g, which is about twice the gap and does not change
/// when columns are scaled, shifted or mixed. Conjugate gradients on the exact Hessian approach it from below.
/// </summary>
internal sealed class NewtonGap<T>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostRoundsOfDropping = 4;

    private readonly T[] _memory = new T[7L * dimension];
    private double _passes;
    private double _coupling;

    /// <summary>For a narrow problem, a sketched Hessian as the preconditioner, with which a few iterations are enough.</summary>
    private double[]? _factor;

    /// <summary>How small the remainder must be beside the target before it is taken to hide no flat direction.</summary>
    private static double Exhausted => typeof(T) == typeof(float) ? 1e-4 : 1e-8;

    private Span<T> Step => Vector(0);

    private Span<T> Residual => Vector(1);

    private Span<T> Search => Vector(2);

    private Span<T> Product => Vector(3);

    private Span<T> InverseDiagonal => Vector(4);

    private Span<T> Centres => Vector(5);

    private Span<T> Gradient => Vector(6);

    public GapVerdict Judge(LinearProblem<T> problem, ReadOnlySpan<T> point, double value, ReadOnlySpan<T> gradient, double target, bool thorough)
    {
        _passes = 0;
        gradient.CopyTo(Gradient);
        Prepare(problem, point);
        bool isWithin = UpperBound(problem, Gradient) <= 2 * target || (thorough && IsWithin(problem, point, value, target));
        return new GapVerdict(isWithin, _passes);
    }

    /// <summary>
    /// A row far out on the loss's flat tail can hold a weight in place by curvature that one step removes. Such rows are left out,
    /// and their whole loss is charged to the gap, which is safe because no loss is negative.
    /// </summary>
    private bool IsWithin(LinearProblem<T> problem, ReadOnlySpan<T> point, double value, double target)
    {
        for (int round = 0; IsDecrementWithin(problem, point, target); round++)
        {
            Vectors.Subtract(point, Step, Search);
            _passes++;
            if (problem.Run(default, new FadingRowsWork<T>(problem.Terms, point, Search, null), []) == 0)
                return true;
            if (round == MostRoundsOfDropping)
                break;

            var kept = new T[problem.Rows];
            problem.Run(default, new FadingRowsWork<T>(problem.Terms, point, Search, kept), []);
            problem = problem.WithRowWeights(kept);
            double remaining = problem.Evaluate(point, Gradient).ToDouble();
            (target, value) = (target - (value - remaining), remaining);
            _passes += 2;
            Prepare(problem, point);
        }

        return false;
    }

    /// <summary>Asking this of the decrement, not of half of it, leaves a factor of two for the error of the quadratic model.</summary>
    private bool IsDecrementWithin(LinearProblem<T> problem, ReadOnlySpan<T> point, double target)
    {
        var random = new RandomSource(0);
        if (problem.IsNarrow)
            _passes += new FactoredHessian<T>(_factor ??= new double[FactoredHessian<T>.Length(dimension)], dimension).Refresh(ref problem, point, default, 0, ref random);

        Step.Clear();
        Search.Clear();
        Gradient.CopyTo(Residual);
        double decrement = 0, previous = 1;
        for (int iteration = 0; iteration < Math.Min(50 + (4L * dimension), 2000) && decrement <= target; iteration++)
        {
            Residual.CopyTo(Product);
            if (_factor is null)
                Preconditioner(problem).Apply(Product);
            else
                new FactoredHessian<T>(_factor, dimension).Apply(Product);

            double remainder = Vectors.Dot(Residual, Product);
            if (remainder <= Exhausted * target || decrement + UpperBound(problem, Residual) <= target)
                return true;

            Vectors.AddScaled(Product, remainder / previous, Search, Search);
            problem.MultiplyHessian(point, default, Search, Product);
            _passes++;
            double length = remainder / Vectors.Dot(Search, Product);
            if (!(length > 0 && double.IsFinite(length)))
                return false;

            Vectors.AddScaled(Step, length, Search);
            Vectors.AddScaled(Residual, -length, Product);
            (decrement, previous) = (decrement + (length * remainder), remainder);
        }

        return false;
    }

    /// <summary>A bound on vᵀ∇²f⁻¹v: with the intercept eliminated, the rest of the Hessian is at least l2·I.</summary>
    private double UpperBound(LinearProblem<T> problem, ReadOnlySpan<T> vector)
    {
        double last = problem.HasIntercept ? vector[^1].ToDouble() : 0, squares = 0;
        var centres = Centres;
        for (int j = 0; j < problem.Data.Columns; j++)
        {
            double centred = vector[j].ToDouble() - (last * centres[j].ToDouble());
            squares += centred * centred;
        }

        return (last * last * InverseDiagonal[^1].ToDouble()) + (squares == 0 ? 0 : squares / problem.L2);
    }

    private void Prepare(LinearProblem<T> problem, ReadOnlySpan<T> point)
    {
        var preconditioner = Preconditioner(problem);
        preconditioner.Invert(problem.HessianDiagonal(point, default, InverseDiagonal, Centres));
        _coupling = preconditioner.Coupling;
        _passes++;
    }

    private CentredDiagonal<T> Preconditioner(LinearProblem<T> problem) => new(InverseDiagonal, Centres, problem.HasIntercept, _coupling);

    private Span<T> Vector(int index) => _memory.AsSpan(index * dimension, dimension);
}
