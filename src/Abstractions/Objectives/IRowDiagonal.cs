namespace Composable;

/// <summary>A finite sum each of whose rows uses a few of the variables, and that can add up the rows' curvatures along them.</summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public interface IRowDiagonal<T> : IFiniteSum<T>
{
    /// <summary>
    /// Finds the Hessian's diagonal, with each row's share by its absolute value. Solvers use it only to scale their steps, so a rough
    /// one costs time and never the result. Least squares may give that of Gauss and Newton.
    /// </summary>
    /// <param name="point">Where the Hessian is taken.</param>
    /// <param name="diagonal">Receives the diagonal, with that of any penalty.</param>
    /// <param name="counts">Receives, for each variable, about how many rows curve along it.</param>
    /// <returns>False if the rows do not show their curvature at this point. What was written then means nothing.</returns>
    bool TryMeasureDiagonal(ReadOnlySpan<T> point, Span<double> diagonal, Span<double> counts);
}
