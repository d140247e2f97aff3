namespace Composable;

/// <summary>
/// |A| for a symmetric A: the matrix with the same eigenvectors, and the eigenvalues without their signs. One-sided Jacobi rotations
/// (Hestenes 1958) make the rows of A orthogonal. Each row r is then an eigenvector of A², and |A| = Σ rrᵀ/‖r‖.
/// </summary>
internal static class AbsoluteValue
{
    /// <summary>The rotations converge quadratically, and even large matrices need about ten sweeps.</summary>
    private const int MostSweeps = 20;

    /// <summary>The cosine at which two rows count as orthogonal. It is about the relative error of each eigenvalue.</summary>
    private const double Cosine = 1e-4;

    /// <summary>Writes both triangles of |A|, and spoils A, of which both triangles are read.</summary>
    public static void Find(Span<double> matrix, int size, Span<double> result)
    {
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            if (!Sweep(matrix, size))
                break;
        }

        result.Clear();
        for (int k = 0; k < size; k++)
        {
            var row = matrix.Slice(k * size, size);
            double norm = Vectors.Norm<double>(row);
            for (int i = 0; i < size && norm > 0; i++)
                Vectors.AddScaled<double>(result.Slice(i * size, size), row[i] / norm, row);
        }
    }

    private static bool Sweep(Span<double> matrix, int size)
    {
        bool hasRotated = false;
        for (int i = 0; i < size; i++)
        {
            for (int j = i + 1; j < size; j++)
                hasRotated |= Rotate(matrix.Slice(i * size, size), matrix.Slice(j * size, size));
        }

        return hasRotated;
    }

    private static bool Rotate(Span<double> first, Span<double> second)
    {
        double firstSquare = Vectors.Dot<double>(first, first), secondSquare = Vectors.Dot<double>(second, second);
        double product = Vectors.Dot<double>(first, second);
        if (!(Math.Abs(product) > Cosine * Math.Sqrt(firstSquare * secondSquare)))
            return false;

        double cotangent = (secondSquare - firstSquare) / (2 * product);
        double tangent = Math.CopySign(1, cotangent) / (Math.Abs(cotangent) + double.Hypot(1, cotangent));
        double cosine = 1 / Math.Sqrt(1 + (tangent * tangent));

        // (u, v) ← (c·u − s·v, s·u + c·v), with the second written in terms of the new first.
        Vectors.AddScaled<double>(first, -tangent, second);
        Vectors.Scale<double>(first, cosine, first);
        Vectors.Scale<double>(second, 1 / cosine, second);
        Vectors.AddScaled<double>(second, tangent, first);
        return true;
    }
}
