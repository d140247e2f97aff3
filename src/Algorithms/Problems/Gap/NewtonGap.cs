namespace Composable;

/// <summary>Judges a linear problem's gap f − f*: by a penalty's bound if that is enough, and else by the Newton decrement.</summary>
internal sealed class NewtonGap<T>(SumShape shape)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int MostRoundsOfDropping = 4;

    private T[]? _projected;
    private PenaltyBound<T>? _bound;
    private NewtonDecrement<T>? _decrement;

    public GapVerdict Judge(LinearProblem<T> problem, ReadOnlySpan<T> point, double value, ReadOnlySpan<T> gradient, Constraints<T> constraints, double target, bool thorough)
    {
        var shortest = gradient;
        if (constraints.IsActive)
        {
            constraints.Project(point, gradient, _projected ??= new T[shape.Dimension]);
            shortest = _projected;
        }

        // The penalty makes f strongly convex in the weights, which bounds the gap by ‖g‖²/(2·l2). An intercept has no such bound.
        bool isZero = !shortest.ContainsAnyExcept(T.Zero), isBounded = problem.L2 > 0 && problem.WeightProduct(shortest, shortest) <= 2 * problem.L2 * target;
        bool hasL1Bound = problem.L1 > 0 && problem.IsTame;
        if (isZero || (!shape.HasIntercept && (isBounded || (hasL1Bound && L1Bound.Gap(problem, point, value, gradient, []) <= target))))
            return new GapVerdict(true);
        if (!isBounded && !thorough)
            return new GapVerdict(false);

        (_bound ??= new PenaltyBound<T>(shape)).Passes = 0;
        _bound.Prepare(problem, point);
        bool isWithin = _bound.IsWithin(problem, point, shortest, 2 * target)
            || (hasL1Bound && shape is { HasIntercept: true, Outputs: 1 }
                && L1Bound.Gap(problem, point, value, gradient, _bound.Diagonal().Means) + (gradient[^1] * gradient[^1] * _bound.Diagonal().Inverses[^1]).ToDouble() <= target)
            || (thorough && IsDecrementWithin(problem, point, value, gradient, constraints, target));
        return new GapVerdict(isWithin, _bound.Passes);
    }

    /// <summary>
    /// A row far out on the loss's flat tail can hold a weight in place by curvature that one step removes. Such rows are left out,
    /// and their whole loss is charged to the gap, which is safe if no loss is negative.
    /// </summary>
    private bool IsDecrementWithin(LinearProblem<T> problem, ReadOnlySpan<T> point, double value, ReadOnlySpan<T> gradient, Constraints<T> constraints, double target)
    {
        var decrement = _decrement ??= new NewtonDecrement<T>(shape.Dimension, _bound!);

        // On a singular Hessian the search can take hundreds of passes, while a few more Newton steps would let the L1 bound pass.
        bool isBrief = problem is { L1: > 0, IsTame: true, IsNarrow: true } && (shape.Outputs == 1 || !shape.HasIntercept) && target > 1e-5 * value;
        for (int round = 0; decrement.IsWithin(problem, point, gradient, constraints, target, isBrief); round++)
        {
            var stepped = decrement.Stepped(point);
            _bound!.Passes++;
            if (!problem.Sum.HasFadingRows(point, stepped))
                return true;
            if (round == MostRoundsOfDropping || !problem.IsTame)
                break;

            problem = problem.WithSum(problem.Sum.WithoutFadingRows(point.ToArray(), stepped.ToArray()));
            var remainingGradient = new T[shape.Dimension];
            double remaining = problem.Evaluate(point, remainingGradient).ToDouble() + constraints.Penalty(point);
            (target, value) = (target - (value - remaining), remaining);
            gradient = remainingGradient;
            _bound.Passes += 2;
            _bound.Prepare(problem, point);
        }

        return false;
    }
}
