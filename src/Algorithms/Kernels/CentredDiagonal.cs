using System.Numerics.Tensors;

namespace Composable.Kernels;

/// <summary>
/// The inverse of a Hessian's diagonal, taken after each variable is centred against the intercept, which is last.
/// Without centring, a column with a large mean looks stiff although the intercept can absorb the mean. Centres are empty without an intercept.
/// </summary>
internal static class CentredDiagonal
{
    /// <summary>Turns the Hessian's diagonal and its column for the intercept into inverse variances and centres.</summary>
    public static void Invert<T>(Span<T> diagonal, Span<T> centres)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!centres.IsEmpty)
        {
            T total = diagonal[^1], cancellation = (256 * Precision<T>.Epsilon).To<T>();
            for (int j = 0; j < diagonal.Length - 1; j++)
            {
                T centre = T.IsNormal(total) ? centres[j] / total : T.Zero;
                diagonal[j] = T.Max(diagonal[j] - (centre * centres[j]), cancellation * diagonal[j]);
                centres[j] = centre;
            }

            centres[^1] = T.Zero;
        }

        // A variable with no curvature gets the most cautious scale that any other has.
        T largest = TensorPrimitives.MaxNumber(diagonal);
        T fallback = largest > T.Zero && T.IsNormal(largest) ? T.One / largest : T.One;
        foreach (ref T entry in diagonal)
            entry = entry > T.Zero && T.IsNormal(entry) ? T.One / entry : fallback;
    }

    public static void Apply<T>(ReadOnlySpan<T> inverse, ReadOnlySpan<T> centres, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Centre(centres, vector);
        TensorPrimitives.Multiply(vector, inverse, vector);
        Uncentre(centres, vector);
    }

    /// <summary>Takes a gradient into centred coordinates.</summary>
    public static void Centre<T>(ReadOnlySpan<T> centres, Span<T> gradient)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!centres.IsEmpty)
            Vectors.AddScaled(gradient, -gradient[^1].ToDouble(), centres);
    }

    /// <summary>Takes a step out of centred coordinates.</summary>
    public static void Uncentre<T>(ReadOnlySpan<T> centres, Span<T> step)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!centres.IsEmpty)
            step[^1] -= TensorPrimitives.Dot(centres, step);
    }
}
