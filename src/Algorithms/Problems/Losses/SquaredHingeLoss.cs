using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>max(0, 1 − yz)² for y = ±1.</summary>
internal readonly struct SquaredHingeLoss<T> : ILoss<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public double MostCurvature => 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<T> Evaluate(Vector<T> z, Vector<T> y, out Vector<T> slope)
    {
        var error = Vector.AndNot(z - y, Vector.GreaterThanOrEqual(y * z, Vector<T>.One));
        slope = error + error;
        return error * error;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<T> Curvature(Vector<T> z, Vector<T> y) => Vector.LessThan(y * z, Vector<T>.One) & Simd.Constant<T>(2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Slope(T z, T y) => y * z >= T.One ? T.Zero : (T.One + T.One) * (z - y);
}
