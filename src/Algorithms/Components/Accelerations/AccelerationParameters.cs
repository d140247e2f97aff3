namespace Composable;

/// <summary>
/// The choices of μ and ν in Gower, Hanzely, Richtárik and Stich 2018, for a positive definite matrix and sketches of
/// one column.
/// </summary>
/// <param name="Mu">The parameter μ.</param>
/// <param name="Nu">The parameter ν.</param>
public readonly record struct AccelerationParameters(double Mu, double Nu)
{
    /// <summary>
    /// Equation 16: μ = λmin/tr A and ν = tr A/min Aᵢᵢ. They are exact for
    /// <see cref="WeightedCoordinateSketchAttribute"/>.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The matrix is not square or its diagonal not positive, or the eigenvalue is impossible.
    /// </exception>
    public static AccelerationParameters FromSmallestEigenvalue<T>(ILinearOperator<T> matrix, double eigenvalue)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var (trace, least) = Diagonal(matrix);
        return eigenvalue > 0 && eigenvalue <= least
            ? new(eigenvalue / trace, trace / least)
            : throw new ArgumentOutOfRangeException(
                nameof(eigenvalue), "The smallest eigenvalue must be above 0 and at most the smallest diagonal entry.");
    }

    /// <summary>
    /// Section 5.1, for an unknown λmin: ν as in equation 16, and μ = 1/(divisor·ν). The paper tries 100 and 10,000.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The matrix is not square or its diagonal not positive, or the divisor is below 1.
    /// </exception>
    public static AccelerationParameters Heuristic<T>(ILinearOperator<T> matrix, double divisor = 100)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(divisor, 1);
        var (trace, least) = Diagonal(matrix);
        return new(least / trace / divisor, trace / least);
    }

    private static (double Trace, double Least) Diagonal<T>(ILinearOperator<T> matrix)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(matrix);
        var diagonal = new T[matrix.Rows];
        OperatorProbes.DiagonalAndNorms(matrix, diagonal, new T[matrix.Rows], new T[matrix.Rows + matrix.Columns]);
        return matrix.Rows == matrix.Columns && diagonal.Length > 0 && diagonal.Min() > T.Zero
            ? (diagonal.Sum(entry => entry.ToDouble()), diagonal.Min().ToDouble())
            : throw new ArgumentException("The matrix must be square, with a positive diagonal.", nameof(matrix));
    }
}
