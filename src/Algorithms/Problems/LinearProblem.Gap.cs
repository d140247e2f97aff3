namespace Composable;

// How far a point is from optimal.
public sealed partial class LinearProblem<T> : IGapEstimate<T>
{
    private const string SeparableNote =
        "The classes are separable and there is no penalty, so no one set of weights is best. These fit to rounding error. Use l2 > 0 for a unique model.";

    private NewtonGap<T>? _spareGap;

    double IGapEstimate<T>.NegligibleGap => NegligibleGap;

    internal double NegligibleGap { get; }

    /// <summary>Whether the loss is known to be convex and never negative.</summary>
    internal bool IsTame => _loss.Kernel.IsTame;

    GapVerdict IGapEstimate<T>.JudgeGap(ReadOnlySpan<T> point, double value, ReadOnlySpan<T> gradient, Constraints<T> constraints, double target, bool thorough)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(gradient.Length, Dimension, nameof(gradient));

        // If no loss is negative, the value itself bounds the gap.
        if (IsTame && value <= target)
            return new GapVerdict(true, Note: L2 == 0 && L1 == 0 && _classes.Length > 0 && value <= 2 * NegligibleGap ? SeparableNote : null);

        var gap = Interlocked.Exchange(ref _spareGap, null) ?? new NewtonGap<T>(_shape);
        var verdict = gap.Judge(this, point, value, gradient, constraints, target, thorough);
        _spareGap = gap;
        return verdict;
    }
}
