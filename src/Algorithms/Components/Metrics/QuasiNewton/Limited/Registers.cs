using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// A vector of up to four variables that the JIT keeps in registers. A trip through memory would double the time of
/// each link in a chain of updates, and a whole run on Rosenbrock's function would take 1.4 times as long.
/// </summary>
internal struct Registers<T, TDimension>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TDimension : IDimension
{
    private T _first, _second, _third, _fourth;

    public static bool Fit => TDimension.Length is > 0 and <= 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddScaled(T factor, ReadOnlySpan<T> x)
    {
        _first = T.MultiplyAddEstimate(factor, x[0], _first);
        _second = TDimension.Length > 1 ? T.MultiplyAddEstimate(factor, x[1], _second) : _second;
        _third = TDimension.Length > 2 ? T.MultiplyAddEstimate(factor, x[2], _third) : _third;
        _fourth = TDimension.Length > 3 ? T.MultiplyAddEstimate(factor, x[3], _fourth) : _fourth;
    }

    /// <summary>The product with factor·x. The factor goes on x, which does not wait for this vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly T Dot(T factor, ReadOnlySpan<T> x)
    {
        T sum = factor * x[0] * _first;
        sum = TDimension.Length > 1 ? T.MultiplyAddEstimate(factor * x[1], _second, sum) : sum;
        sum = TDimension.Length > 2 ? T.MultiplyAddEstimate(factor * x[2], _third, sum) : sum;
        return TDimension.Length > 3 ? T.MultiplyAddEstimate(factor * x[3], _fourth, sum) : sum;
    }

    /// <summary>Writes the vector out, and leaves it zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MoveTo(Span<T> x)
    {
        x[0] = _first;
        if (TDimension.Length > 1)
            x[1] = _second;
        if (TDimension.Length > 2)
            x[2] = _third;
        if (TDimension.Length > 3)
            x[3] = _fourth;

        this = default;
    }
}
