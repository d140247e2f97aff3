using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>(z − y)².</summary>
internal readonly struct SquaredLoss<T> : ILoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public double MostCurvature => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<T> Evaluate(Vector<T> z, Vector<T> y, out Vector<T> slope)
    {
        var error = z - y;
        slope = error + error;
        return error * error;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<T> Curvature(Vector<T> z, Vector<T> y) => Simd.Constant<T>(2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Slope(T z, T y) => (T.One + T.One) * (z - y);
}
