namespace Composable;

/// <summary>
/// The loss ℓ(z, y) of a linear model's output z on a row with label y, and its derivatives in z, for float and double.
/// <see cref="LossAttribute"/> writes all this from a formula.
/// </summary>
public interface ILoss
{
    /// <summary>Returns ℓ and writes ℓ′, lane by lane.</summary>
    Vector<T> Evaluate<T>(Vector<T> z, Vector<T> y, out Vector<T> slope)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>ℓ″, lane by lane.</summary>
    Vector<T> Curvature<T>(Vector<T> z, Vector<T> y)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>ℓ′ of one row.</summary>
    T Slope<T>(T z, T y)
        where T : unmanaged, IFloatingPointIeee754<T>;
}
