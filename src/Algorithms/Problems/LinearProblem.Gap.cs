namespace Composable;

// How far a point is from optimal.
public sealed partial class LinearProblem<T>
{
    private const string SeparableNote =
        "The classes are separable and there is no penalty, so no one set of weights is best. These fit to rounding error. Use l2 > 0 for a unique model.";

    private NewtonGap<T>? _spareNewtonGap;

    /// <inheritdoc/>
    public double NegligibleGap { get; }

    /// <inheritdoc/>
    public GapVerdict JudgeGap(ReadOnlySpan<T> point, double value, ReadOnlySpan<T> gradient, double target, bool thorough)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(gradient.Length, Dimension, nameof(gradient));

        // No loss is negative, so the value itself bounds the gap.
        if (value <= target)
            return new GapVerdict(true, Note: L2 == 0 && Classes.Count > 0 && value <= 2 * NegligibleGap ? SeparableNote : null);

        // The penalty makes f strongly convex in the weights, which bounds the gap by ‖g‖²/(2·l2). An intercept has no such bound.
        double norm = Norms.Euclidean(gradient[..Data.Columns]);
        bool isBounded = norm * norm <= 2 * L2 * target && (L2 > 0 || norm == 0);
        if (isBounded && (!HasIntercept || gradient[^1] == T.Zero))
            return new GapVerdict(true);
        if (!isBounded && !thorough)
            return new GapVerdict(false);

        var newton = Interlocked.Exchange(ref _spareNewtonGap, null) ?? new NewtonGap<T>(Dimension);
        var verdict = newton.Judge(this, point, value, gradient, target, thorough);
        _spareNewtonGap = newton;
        return verdict;
    }
}
