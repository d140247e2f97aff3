using System.Runtime.CompilerServices;

namespace Composable;

// How far a point is from optimal.
public sealed partial class LinearProblem<T> : IGapEstimate<T>
{
    private const string SeparableNote =
        "The classes are separable and there is no penalty, so no one set of weights is best. "
        + "These fit to rounding error. Use l2 > 0 for a unique model.";

    /// <summary>The judge's memory, which copies of this problem share. A call that finds it taken makes its own.</summary>
    private StrongBox<GapJudge<T>?> _spareJudge = new();

    double IGapEstimate<T>.NegligibleGap => NegligibleGap;

    internal double NegligibleGap { get; }

    GapVerdict IGapEstimate<T>.JudgeGap(
        ReadOnlySpan<T> point, double value, ReadOnlySpan<T> gradient, Constraints<T> constraints, double target, bool thorough)
    {
        CheckLength(point.Length, Dimension, nameof(point));
        CheckLength(gradient.Length, Dimension, nameof(gradient));

        // If no loss is negative, the value itself bounds the gap.
        if (Smooth.IsTame && value <= target)
        {
            bool isSeparable = L2 == 0 && L1 == 0 && _classes.Length > 0 && value <= 2 * NegligibleGap;
            return new GapVerdict(true, Note: isSeparable ? SeparableNote : null);
        }

        var judge = Interlocked.Exchange(ref _spareJudge.Value, null) ?? new GapJudge<T>(_shape);
        var query = new GapQuery<T>
        {
            Problem = Smooth,
            Point = point,
            Value = value,
            Gradient = gradient,
            Constraints = constraints,
            Target = target,
        };
        var verdict = judge.Judge(query, thorough);
        _spareJudge.Value = judge;
        return verdict;
    }
}
