namespace Composable;

/// <summary>Uses the factor R = Lᵀ that <see cref="Cholesky.FactorSemidefinite"/> makes of a sketch's Gram matrix.</summary>
internal static class GramFactor
{
    /// <summary>Replaces <paramref name="size"/> vectors V by L⁻¹V. Those of dropped columns are left as they are.</summary>
    public static void SolveLower<T>(ReadOnlySpan<double> factor, int size, Span<T> vectors)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int length = vectors.Length / size;
        for (int i = 0; i < size; i++)
        {
            if (!IsKept(factor, size, i))
                continue;

            var vector = vectors.Slice(i * length, length);
            for (int j = 0; j < i; j++)
            {
                if (factor[(j * size) + i] != 0)
                    Vectors.AddScaled(vector, -factor[(j * size) + i], vectors.Slice(j * length, length));
            }

            Vectors.Scale(vector, 1 / factor[(i * size) + i], vector);
        }
    }

    public static bool IsKept(ReadOnlySpan<double> factor, int size, int column) => factor[(column * size) + column] > 0;
}
