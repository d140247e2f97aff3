namespace Composable;

/// <summary>
/// The Newton decrement gᵀ∇²f⁻¹g is about twice the gap, and does not change when columns are scaled, shifted or mixed. Conjugate gradients
/// on the exact Hessian approach it from below. Under constraints any subgradient serves as g, so a variable that a wall holds takes the
/// one that keeps it still, if the wall can supply it.
/// </summary>
internal sealed class NewtonDecrement<T>(int dimension, PenaltyBound<T> bound)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostReleases = 6;
    private const int BriefIterations = 8;

    private readonly T[] _memory = PinnedArray.Allocate<T>(6L * dimension);
    private readonly bool[] _held = new bool[dimension];

    /// <summary>For a narrow problem, a sketched Hessian as the preconditioner, with which a few iterations are enough.</summary>
    private double[]? _factor;

    /// <summary>How small the remainder must be beside the target before it is taken to hide no flat direction.</summary>
    private static double Exhausted => typeof(T) == typeof(float) ? 1e-4 : 1e-8;

    private Span<T> Step => Vector(0);

    private Span<T> Residual => Vector(1);

    private Span<T> Search => Vector(2);

    private Span<T> Product => Vector(3);

    private Span<T> Subgradient => Vector(4);

    /// <summary>The Hessian times the step.</summary>
    private Span<T> Response => Vector(5);

    /// <summary>The point after the latest Newton step.</summary>
    public Span<T> Stepped(ReadOnlySpan<T> point)
    {
        Vectors.Subtract(point, Step, Search);
        return Search;
    }

    /// <summary>Asking this of the decrement, not of half of it, leaves a factor of two for the error of the quadratic model.</summary>
    public bool IsWithin(LinearProblem<T> problem, ReadOnlySpan<T> point, ReadOnlySpan<T> gradient, Constraints<T> constraints, double target, bool isBrief)
    {
        gradient.CopyTo(Subgradient);
        if (constraints.IsActive)
            constraints.Project(point, gradient, Subgradient);

        for (int j = 0; j < dimension; j++)
            _held[j] = constraints.IsActive && constraints.IsHeld(j, point[j], Subgradient[j]);

        for (int round = 0; round < MostReleases; round++)
        {
            if (Solve(problem, point, gradient, constraints, target, isBrief ? BriefIterations : Math.Min(50 + (4L * dimension), 2000)) is { } verdict)
                return verdict;

            for (int j = 0; j < dimension; j++)
            {
                if (_held[j] && Residual[j] != T.Zero)
                    (_held[j], Subgradient[j]) = (false, Response[j] + Residual[j]);
            }
        }

        return false;
    }

    /// <summary>Null if the step on the free variables asks more of some walls than they can give.</summary>
    private bool? Solve(LinearProblem<T> problem, ReadOnlySpan<T> point, ReadOnlySpan<T> gradient, Constraints<T> constraints, double target, long mostIterations)
    {
        var random = new RandomSource(0);
        if (problem.IsNarrow)
            bound.Passes += new FactoredHessian<T>(_factor ??= new double[FactoredHessian<T>.Length(dimension)], dimension).Refresh(ref problem, point, default, 0, ref random, constraints.IsActive ? _held : []);

        Step.Clear();
        Search.Clear();
        Response.Clear();
        Subgradient.CopyTo(Residual);
        double decrement = 0, previous = 1;
        for (int iteration = 0; iteration < mostIterations && decrement <= target; iteration++)
        {
            double strain = constraints.IsActive ? StrainWalls(point, gradient, constraints) : 0, remainder = Precondition(problem, constraints.IsActive);
            if (bound.IsWithin(problem, point, Residual, target - decrement))
                return true;
            if (remainder <= Exhausted * target)
                return strain <= Exhausted * target ? true : null;

            Vectors.AddScaled(Product, remainder / previous, Search, Search);
            problem.MultiplyHessian(point, default, Search, Product);
            bound.Passes++;
            double length = remainder / Vectors.Dot(Search, Product);
            if (!(length > 0 && double.IsFinite(length)))
                return false;

            Vectors.AddScaled(Step, length, Search);
            Vectors.AddScaled(Response, length, Product);
            Vectors.AddScaled(Residual, -length, Product);
            (decrement, previous) = (decrement + (length * remainder), remainder);
        }

        return false;
    }

    /// <summary>Sets each held variable's residual to what its wall cannot supply, and returns a size of those.</summary>
    private double StrainWalls(ReadOnlySpan<T> point, ReadOnlySpan<T> gradient, Constraints<T> constraints)
    {
        double strain = 0;
        var inverses = bound.Diagonal().Inverses;
        for (int j = 0; j < dimension; j++)
        {
            if (!_held[j])
                continue;

            var (left, right) = constraints.Slopes(j, point[j]);
            Residual[j] = T.Clamp(Response[j], gradient[j] + left, gradient[j] + right) - Response[j];
            strain += (Residual[j] * Residual[j] * inverses[j]).ToDouble();
        }

        return strain;
    }

    /// <summary>Leaves the preconditioned residual of the free variables in <see cref="Product"/>, and returns its product with the residual.</summary>
    private double Precondition(LinearProblem<T> problem, bool isConstrained)
    {
        Residual.CopyTo(Product);
        ClearHeld(isConstrained);
        if (_factor is null)
            bound.Diagonal(problem.Shape.Outputs > 1 && !isConstrained ? problem.L2 : null).Apply(Product);
        else
            new FactoredHessian<T>(_factor, dimension).Apply(Product);

        ClearHeld(isConstrained);
        return Vectors.Dot(Residual, Product);
    }

    private void ClearHeld(bool isConstrained)
    {
        for (int j = 0; isConstrained && j < dimension; j++)
            Product[j] = _held[j] ? T.Zero : Product[j];
    }

    private Span<T> Vector(int index) => _memory.AsSpan(index * dimension, dimension);
}
