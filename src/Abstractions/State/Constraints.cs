using System.Numerics;
using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>The part of a problem that is not smooth: a weighted L1 penalty, and bounds. The default value has neither.</summary>
/// <typeparam name="T">The number type.</typeparam>
public readonly struct Constraints<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<T> _weights;
    private readonly Buffer<T> _lower;
    private readonly Buffer<T> _upper;

    internal Constraints(Buffer<T> weights, Buffer<T> lower, Buffer<T> upper)
    {
        _weights = weights;
        _lower = lower;
        _upper = upper;
    }

    /// <summary>Whether there is a penalty or a bound. If not, the spans are empty.</summary>
    public bool IsActive => _weights.Length > 0;

    /// <summary>The factor of each variable's absolute value.</summary>
    public ReadOnlySpan<T> L1Weights => _weights;

    /// <summary>Each variable's lower bound, which may be −∞.</summary>
    public ReadOnlySpan<T> Lower => _lower;

    /// <summary>Each variable's upper bound, which may be +∞.</summary>
    public ReadOnlySpan<T> Upper => _upper;

    /// <summary>The L1 penalty of a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Penalty(ReadOnlySpan<T> point) => IsActive ? SumPenalty(point) : 0;

    /// <summary>
    /// The slopes of the penalty and the bounds in one variable, from the left and from the right. They are equal where
    /// it is free to move.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (T Left, T Right) Slopes(int variable, T value) => (
        value <= _lower[variable] ? T.NegativeInfinity : value > T.Zero ? _weights[variable] : -_weights[variable],
        value >= _upper[variable] ? T.PositiveInfinity : value < T.Zero ? -_weights[variable] : _weights[variable]);

    /// <summary>Whether a variable lies on a bound or a zero that its projected gradient does not take it off.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsHeld(int variable, T value, T projectedGradient) =>
        projectedGradient == T.Zero && Slopes(variable, value) is var slopes && slopes.Left != slopes.Right;

    /// <summary>
    /// How far a variable can move either way from a value before it meets a bound, or the zero where its penalty has a
    /// kink.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (T Low, T High) Walls(int variable, T value) => (
        value > T.Zero && _weights[variable] > T.Zero ? T.MaxNative(_lower[variable], T.Zero) : _lower[variable],
        value < T.Zero && _weights[variable] > T.Zero ? T.MinNative(_upper[variable], T.Zero) : _upper[variable]);

    /// <summary>Writes the shortest subgradient.</summary>
    internal void Project(ReadOnlySpan<T> point, ReadOnlySpan<T> gradient, Span<T> projected)
    {
        for (int j = 0; j < point.Length; j++)
        {
            var (left, right) = Slopes(j, point[j]);
            projected[j] = T.MinNative(T.MaxNative(T.Zero, gradient[j] + left), gradient[j] + right);
        }
    }

    private double SumPenalty(ReadOnlySpan<T> point)
    {
        double sum = 0;
        for (int j = 0; j < point.Length; j++)
            sum += (_weights[j] * T.Abs(point[j])).ToDouble();

        return sum;
    }
}
