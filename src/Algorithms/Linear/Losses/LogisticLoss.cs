using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>log(1 + e^(−yz)) for y = ±1. Every formula goes through e^(−|z|), which cannot overflow.</summary>
internal readonly struct LogisticLoss : ILoss
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<T> Evaluate<T>(Vector<T> z, Vector<T> y, out Vector<T> slope)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var error = -(y * z);
        var small = FormulaMath.ExpOfNonPositive(-Vector.Abs(z));
        var isWrong = Vector.GreaterThan(error, Vector<T>.Zero);
        slope = -y * Vector.ConditionalSelect(isWrong, Vector<T>.One, small) / (Vector<T>.One + small);
        return (isWrong & error) + FormulaMath.Log1POfFraction(small);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<T> Curvature<T>(Vector<T> z, Vector<T> y)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var small = FormulaMath.ExpOfNonPositive(-Vector.Abs(z));
        var sum = Vector<T>.One + small;
        return small / (sum * sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Slope<T>(T z, T y)
        where T : unmanaged, IFloatingPointIeee754<T> => -y / (T.One + T.Exp(y * z));
}
