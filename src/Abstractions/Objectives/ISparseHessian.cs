namespace Composable;

/// <summary>An objective most of whose second derivatives are zero.</summary>
public interface ISparseHessian<T> : IObjective<T>
{
    /// <summary>Gives the Hessian's lower triangle: each row ends with its diagonal entry, even if that is zero.</summary>
    /// <param name="point">The variables.</param>
    /// <param name="earlier">What the run's last call gave, or null. The caller may have changed its values.</param>
    /// <param name="maxEntries">The most entries that the caller can use.</param>
    /// <returns>
    /// <paramref name="earlier"/> with new values if its pattern holds at this point, or else a new matrix, which the caller analyses
    /// afresh. Null if the work would go beyond the most entries.
    /// </returns>
    SparseRows? SparseHessian(ReadOnlySpan<T> point, SparseRows? earlier, int maxEntries);

    /// <summary>
    /// For a finite sum, the gradient of each row's term, from which its robust errors come. Without this, those evaluate one row at a time.
    /// </summary>
    SparseRows? SparseTermGradients(ReadOnlySpan<T> point, int maxEntries) => null;
}
