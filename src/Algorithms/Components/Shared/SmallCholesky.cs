namespace Composable;

/// <summary>The Cholesky factorisation of a sketch's Gram matrix, which passes over dependent columns.</summary>
internal static class SmallCholesky
{
    /// <summary>A pivot that is negative by more than this share of its diagonal entry is not rounding error.</summary>
    private const double ClearlyNegative = 0.01;

    /// <summary>
    /// Factors the kept rows and columns of a symmetric matrix as LLᵀ, in its lower triangle. A column is dropped when its pivot
    /// is not above <paramref name="tolerance"/> times its diagonal entry; it then has zeros in L.
    /// </summary>
    /// <returns>How many columns were kept, and whether no pivot was negative beyond doubt.</returns>
    public static (int Kept, bool IsSemidefinite) Factor(Span<double> matrix, int size, double tolerance)
    {
        int kept = 0;
        bool isSemidefinite = true;
        for (int i = 0; i < size; i++)
        {
            var row = matrix.Slice(i * size, i + 1);
            double pivot = row[i];

            // Leading zeros stay zeros, and the Gram matrix of sparse rows has many.
            int first = Math.Max(0, row.IndexOfAnyExcept(0.0));
            for (int j = first; j < i; j++)
            {
                var above = matrix.Slice(j * size, j + 1);
                double sum = row[j];
                for (int k = first; k < j; k++)
                    sum -= row[k] * above[k];

                row[j] = above[j] > 0 ? sum / above[j] : 0;
                pivot -= row[j] * row[j];
            }

            if (row[i] > 0 && pivot > tolerance * row[i] && double.IsFinite(pivot))
            {
                row[i] = Math.Sqrt(pivot);
                kept++;
            }
            else
            {
                isSemidefinite &= !(pivot < -ClearlyNegative * Math.Abs(row[i]));
                row.Clear();
            }
        }

        return (kept, isSemidefinite);
    }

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
                if (factor[(i * size) + j] != 0)
                    Vectors.AddScaled(vector, -factor[(i * size) + j], vectors.Slice(j * length, length));
            }

            Vectors.Scale(vector, 1 / factor[(i * size) + i], vector);
        }
    }

    /// <summary>Replaces a vector by (LLᵀ)⁻¹ times it, with zeros for the dropped columns.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> vector)
    {
        int size = vector.Length;
        for (int i = 0; i < size; i++)
        {
            var row = factor.Slice(i * size, i + 1);
            double sum = vector[i];
            for (int k = 0; k < i; k++)
                sum -= row[k] * vector[k];

            vector[i] = row[i] > 0 ? sum / row[i] : 0;
        }

        for (int i = size - 1; i >= 0; i--)
        {
            var row = factor.Slice(i * size, i + 1);
            double solved = row[i] > 0 ? vector[i] / row[i] : 0;
            vector[i] = solved;
            for (int k = 0; k < i; k++)
                vector[k] -= row[k] * solved;
        }
    }

    public static bool IsKept(ReadOnlySpan<double> factor, int size, int column) => factor[(column * size) + column] > 0;
}
