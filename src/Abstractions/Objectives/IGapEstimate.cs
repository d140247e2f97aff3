using System.Numerics;
using Composable.Authoring;

namespace Composable;

/// <summary>
/// A convex objective that can tell how far a value is above the minimum.
/// For these, <see cref="SolverOptions.Tolerance"/> bounds that gap relative to the minimum.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IGapEstimate<T> : IObjective<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A gap so small that it is rounding error, even if the minimum is 0.</summary>
    double NegligibleGap { get; }

    /// <summary>Judges whether <paramref name="value"/> is at most <paramref name="target"/> above the minimum.</summary>
    /// <param name="point">The point to judge.</param>
    /// <param name="value">The value there, with any L1 penalty.</param>
    /// <param name="gradient">The gradient there, without it.</param>
    /// <param name="constraints">The L1 penalty and the bounds, if any.</param>
    /// <param name="target">The gap to test for.</param>
    /// <param name="thorough">Whether the judgement may take many passes. If not, answer from a cheap upper bound.</param>
    GapVerdict JudgeGap(
        ReadOnlySpan<T> point, double value, ReadOnlySpan<T> gradient, Constraints<T> constraints, double target, bool thorough);
}

/// <summary>What <see cref="IGapEstimate{T}.JudgeGap"/> found.</summary>
/// <param name="IsWithinTarget">True only when the gap was shown to be within the target.</param>
/// <param name="Passes">The passes over the data that this took.</param>
/// <param name="Note">Something about the point that the caller should be told, if anything.</param>
public readonly record struct GapVerdict(bool IsWithinTarget, double Passes = 0, string? Note = null);
