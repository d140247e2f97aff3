namespace Composable;

/// <summary>
/// Rows whose terms are parabolas that may go on as their tangents, as those of the squared, Huber and squared hinge
/// losses are. The dual problem is then a quadratic within bounds.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
public interface IQuadraticRows<T> : ILinearRows<T>
{
    /// <summary>Whether the terms do have that form.</summary>
    bool AreRowsQuadratic { get; }

    /// <summary>A row's term, with the row's weight.</summary>
    QuadraticTerm RowTerm(int row);

    /// <summary>The sum of the squares of a row's features.</summary>
    T SquaredRowNorm(int row);
}

/// <summary>The function of z that is 0 at the target, and whose slope is curvature·(z − target) clipped to a range.</summary>
/// <param name="Target">An output at which the term is 0.</param>
/// <param name="Curvature">The second derivative where the slope is not clipped.</param>
/// <param name="LeastSlope">The range's lower end: at most 0, and perhaps −∞.</param>
/// <param name="MostSlope">The range's upper end: at least 0, and perhaps +∞.</param>
public readonly record struct QuadraticTerm(double Target, double Curvature, double LeastSlope, double MostSlope);
