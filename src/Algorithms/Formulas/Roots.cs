namespace Composable;

/// <summary>Roots of functions of one number.</summary>
public static class Roots
{
    /// <summary>A root of a function that changes sign between two limits, exact to rounding.</summary>
    /// <param name="f">The function. It is called only at the limits and between them, and about ten times if it is smooth.</param>
    /// <param name="lower">One limit, which may be infinite.</param>
    /// <param name="upper">The other limit.</param>
    /// <returns>
    /// A point at which f is 0, or else the better of two neighbouring doubles between which it changes sign, be that by a jump.
    /// NaN if f has the same sign at both limits, or gives NaN.
    /// </returns>
    public static double Find(Func<double, double> f, double lower, double upper)
    {
        ArgumentNullException.ThrowIfNull(f);
        var search = new RootSearch(lower, upper);
        while (!search.IsDone)
            search.Take(f(search.Point));

        return search.Point;
    }
}
