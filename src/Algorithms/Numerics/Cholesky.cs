namespace Composable.Authoring;

/// <summary>
/// A = RᵀR for a symmetric positive definite matrix that is stored a row after another. Only its upper triangle is
/// read, and R takes its place. The work is done in blocks, so that most of it is a matrix product.
/// </summary>
public static class Cholesky
{
    /// <summary>The rows that are factored before the rest is updated by a matrix product.</summary>
    private const int Block = 48;

    /// <summary>Within a block, this many rows at a time are brought up to date, so that they share each load of the rows above.</summary>
    private const int Strip = 8;

    /// <summary>Overwrites the matrix with R. Returns false, and leaves it spoilt, if it is not positive definite.</summary>
    /// <exception cref="ArgumentException">The span is too short.</exception>
    public static bool TryFactor<T>(Span<T> matrix, int size)
        where T : unmanaged, IFloatingPointIeee754<T> => Factor(matrix, size, [], 1);

    /// <summary>
    /// Overwrites any symmetric matrix with the R of a positive definite one. A variable whose pivot is not above its floor gets that floor
    /// times <paramref name="raise"/> as its pivot, and is cut off from the later variables.
    /// </summary>
    /// <param name="matrix">The matrix.</param>
    /// <param name="floors">A positive number for each variable.</param>
    /// <param name="raise">The multiple of its floor that a lost pivot gets.</param>
    /// <returns>Whether that worked, which it does if the raised floors are positive and finite.</returns>
    /// <exception cref="ArgumentException">The matrix is too short for the floors.</exception>
    public static bool FactorWithFloors<T>(Span<T> matrix, ReadOnlySpan<T> floors, double raise = 1)
        where T : unmanaged, IFloatingPointIeee754<T> => Factor(matrix, floors.Length, floors, raise);

    /// <summary>Replaces a vector by A⁻¹ times it.</summary>
    /// <exception cref="ArgumentException">The factor is too short for the vector.</exception>
    public static void Solve<T>(ReadOnlySpan<T> factor, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        SolveLower(factor, vector);
        SolveUpper(factor, vector);
    }

    /// <summary>Replaces a vector by R⁻ᵀ times it.</summary>
    /// <exception cref="ArgumentException">The factor is too short for the vector.</exception>
    public static void SolveLower<T>(ReadOnlySpan<T> factor, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int size = vector.Length;
        Lengths.CheckMatrix(factor.Length, size, size, nameof(factor));
        for (int i = 0; i < size; i++)
        {
            var row = factor.Slice(i * (size + 1), size - i);
            vector[i] /= row[0];
            Vectors.AddScaled(vector[(i + 1)..], -vector[i].ToDouble(), row[1..]);
        }
    }

    /// <summary>Replaces a vector by R⁻¹ times it.</summary>
    /// <exception cref="ArgumentException">The factor is too short for the vector.</exception>
    public static void SolveUpper<T>(ReadOnlySpan<T> factor, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int size = vector.Length;
        Lengths.CheckMatrix(factor.Length, size, size, nameof(factor));
        for (int i = size - 1; i >= 0; i--)
        {
            var row = factor.Slice(i * (size + 1), size - i);
            vector[i] = (vector[i] - Vectors.Dot(row[1..], vector[(i + 1)..]).To<T>()) / row[0];
        }
    }

    private static bool Factor<T>(Span<T> matrix, int size, ReadOnlySpan<T> floors, double raise)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Lengths.CheckMatrix(matrix.Length, size, size, nameof(matrix));
        for (int first = 0; first < size; first += Block)
        {
            int end = Math.Min(first + Block, size);
            for (int i = first; i < end; i++)
            {
                var row = matrix.Slice(i * (size + 1), size - i);
                int strip = i - ((i - first) % Strip);
                if (i == strip)
                    Eliminate(matrix, size, first..strip, i..Math.Min(i + Strip, end));

                Eliminate(matrix, size, strip..i, i..(i + 1));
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
                Eliminate(matrix, size, first..end, end..size);
        }

        return true;
    }

    /// <summary>Takes what some finished rows of R explain out of some later rows of the matrix.</summary>
    private static void Eliminate<T>(Span<T> matrix, int size, Range finished, Range later)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (first, depth) = finished.GetOffsetAndLength(size);
        var (top, rows) = later.GetOffsetAndLength(size);
        Span<T> panel = matrix[((first * size) + top)..], rest = matrix[(top * (size + 1))..];
        MatrixProduct<T>.Add(new(panel, 1, size), panel, size, rest, size, (rows, depth, size - top), -1, upperOnly: true);
    }
}
