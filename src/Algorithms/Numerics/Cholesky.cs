namespace Composable.Kernels;

/// <summary>A = RᵀR for a large row-major matrix, in its upper triangle and in blocks, so that most of the work is a matrix product.</summary>
internal static class Cholesky
{
    private const int Block = 48;

    /// <summary>Returns false if the matrix is not positive definite.</summary>
    /// <remarks>With <paramref name="floors"/> it cannot fail: a variable whose pivot is below its floor is given that times <paramref name="raise"/>, and cut off from the later ones.</remarks>
    public static bool Factor<T>(Span<T> matrix, int size, ReadOnlySpan<T> floors = default, double raise = 1)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int first = 0; first < size; first += Block)
        {
            int end = Math.Min(first + Block, size);
            for (int i = first; i < end; i++)
            {
                var row = matrix.Slice((i * size) + i, size - i);
                var above = matrix[((first * size) + i)..];
                MatrixProduct<T>.Add(new(above, 1, size), above, size, row, size, (1, i - first, row.Length), -1);
                if (!floors.IsEmpty && !(row[0] > floors[i] && T.IsFinite(row[0])))
                {
                    row.Clear();
                    row[0] = floors[i] * raise.To<T>();
                }

                if (!(row[0] > T.Zero && T.IsFinite(row[0])))
                    return false;

                Vectors.Scale(row, 1 / Math.Sqrt(row[0].ToDouble()), row);
            }

            if (end < size)
            {
                var panel = matrix[((first * size) + end)..];
                MatrixProduct<T>.Add(new(panel, 1, size), panel, size, matrix[((end * size) + end)..], size, (size - end, end - first, size - end), -1, upperOnly: true);
            }
        }

        return true;
    }

    /// <summary>Replaces a vector by A⁻¹ times it.</summary>
    public static void Solve<T>(ReadOnlySpan<T> factor, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int i = 0, size = vector.Length; i < size; i++)
        {
            vector[i] /= factor[(i * size) + i];
            Vectors.AddScaled(vector[(i + 1)..], -vector[i].ToDouble(), factor.Slice((i * size) + i + 1, size - i - 1));
        }

        SolveUpper(factor, vector);
    }

    /// <summary>Replaces a vector by R⁻¹ times it.</summary>
    public static void SolveUpper<T>(ReadOnlySpan<T> factor, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int size = vector.Length, i = size - 1; i >= 0; i--)
            vector[i] = (vector[i] - Vectors.Dot(factor.Slice((i * size) + i + 1, size - i - 1), vector[(i + 1)..]).To<T>()) / factor[(i * size) + i];
    }
}
