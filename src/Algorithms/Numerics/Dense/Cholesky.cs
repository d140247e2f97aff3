namespace Composable.Authoring;

/// <summary>
/// A = RᵀR for a symmetric positive definite matrix that is stored a row after another. Only its upper triangle is
/// read, and R takes its place. The work is done in blocks, so that most of it is a matrix product.
/// </summary>
public static class Cholesky
{
    /// <summary>The diagonal of a matrix up to this size is kept on the stack.</summary>
    private const int LargestOnStack = 256;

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

    /// <summary>
    /// Overwrites a positive semidefinite matrix with R, and drops each variable that depends on the earlier ones. Its row and its column
    /// of R are zeros, and the solves give it 0.
    /// </summary>
    /// <param name="matrix">The matrix.</param>
    /// <param name="size">Its rows.</param>
    /// <param name="tolerance">A variable is dropped if its pivot is not above this share of its diagonal entry.</param>
    /// <returns>How many variables were kept, and whether no pivot was negative beyond doubt.</returns>
    /// <exception cref="ArgumentException">The span is too short.</exception>
    public static (int Kept, bool IsSemidefinite) FactorSemidefinite<T>(Span<T> matrix, int size, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Lengths.CheckMatrix(matrix.Length, size, size, nameof(matrix));
        if (size <= LargestOnStack)
            return Factor(matrix, stackalloc T[size], tolerance);

        using var diagonal = new Borrowed<T>(size);
        return Factor(matrix, diagonal.Span, tolerance);
    }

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
        Substitution.UpperTransposed(factor, size, vector);
    }

    /// <summary>Replaces a vector by R⁻¹ times it.</summary>
    /// <exception cref="ArgumentException">The factor is too short for the vector.</exception>
    public static void SolveUpper<T>(ReadOnlySpan<T> factor, Span<T> vector)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int size = vector.Length;
        Lengths.CheckMatrix(factor.Length, size, size, nameof(factor));
        Substitution.Upper(factor, size, size, vector);
    }

    private static bool Factor<T>(Span<T> matrix, int size, ReadOnlySpan<T> floors, double raise)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Lengths.CheckMatrix(matrix.Length, size, size, nameof(matrix));
        var rule = new FlooredPivots<T>(floors, raise.To<T>());
        return CholeskyElimination.Run(matrix, size, ref rule) == size;
    }

    private static (int Kept, bool IsSemidefinite) Factor<T>(Span<T> matrix, Span<T> diagonal, double tolerance)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        int size = diagonal.Length;
        for (int i = 0; i < size; i++)
            diagonal[i] = matrix[i * (size + 1)];

        var rule = new DroppedPivots<T>(matrix, diagonal, tolerance.To<T>());
        CholeskyElimination.Run(matrix, size, ref rule);
        return (size - rule.Dropped, !rule.IsIndefinite);
    }
}
