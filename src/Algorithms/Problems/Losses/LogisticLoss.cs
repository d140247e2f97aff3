using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>log(1 + e^(−yz)) for y = ±1. Every formula goes through e^(−|z|), which cannot overflow.</summary>
internal readonly struct LogisticLoss<T> : ILoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public double MostCurvature => 0.25;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<T> Evaluate(Vector<T> z, Vector<T> y, out Vector<T> slope)
    {
        var error = -(y * z);
        var small = Elementary.ExpOfNonPositive(-Vector.Abs(z));
        var isWrong = Vector.GreaterThan(error, Vector<T>.Zero);
        slope = -y * Vector.ConditionalSelect(isWrong, Vector<T>.One, small) / (Vector<T>.One + small);
        return (isWrong & error) + Elementary.Log1POfFraction(small);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<T> Curvature(Vector<T> z, Vector<T> y)
    {
        var small = Elementary.ExpOfNonPositive(-Vector.Abs(z));
        var sum = Vector<T>.One + small;
        return small / (sum * sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Slope(T z, T y) => -y / (T.One + T.Exp(y * z));
}
