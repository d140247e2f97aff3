using System.Numerics.Tensors;

namespace Composable;

/// <summary>The diagonal metric that Adam and AdaGrad share.</summary>
internal static class RootScaling
{
    /// <summary>result = factor·slopes/(√squares + floor), item by item. The result must not be an input.</summary>
    public static void Divide<T>(ReadOnlySpan<T> slopes, ReadOnlySpan<T> squares, double floor, double factor, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        // A floor that float rounds to 0 would give 0/0 for a variable that no row has touched.
        TensorPrimitives.Sqrt(squares, result);
        TensorPrimitives.Add(result, T.Max(floor.To<T>(), T.Epsilon), result);
        TensorPrimitives.Divide(slopes, result, result);
        Vectors.Scale<T>(result, factor, result);
    }
}
