namespace Composable;

/// <summary>
/// Smooth stand-ins for an L1 penalty and bounds, which tend to them as μ goes to 0. A bound at distance x becomes −μ·log x. The penalty
/// l1·|w| becomes the least l1·t − μ·log(t² − w²) over t.
/// </summary>
internal sealed class VariableBarrier<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The share of the way to a bound that one step may go.</summary>
    private const double MostOfTheWay = 0.99;

    private readonly Constraints<T> _constraints;

    /// <summary>
    /// For a variable with one bound, the r of an added term μ·r·x. Alone, −μ·log x has no minimum, and
    /// would push a variable that the objective ignores to infinity.
    /// </summary>
    private readonly double[] _reach;

    public VariableBarrier(Constraints<T> constraints)
    {
        _constraints = constraints;
        _reach = new double[constraints.Lower.Length];
        for (int j = 0; j < _reach.Length; j++)
            Count += IsFixed(j) ? 0 : (HasKink(j) ? 2 : 0) + (double.IsFinite(Lower(j)) ? 1 : 0) + (double.IsFinite(Upper(j)) ? 1 : 0);
    }

    /// <summary>The number of logarithms. At the barrier's minimum the objective is about this many times μ above its own.</summary>
    public long Count { get; }

    /// <summary>Whether a variable's bounds leave no number between them.</summary>
    public bool IsFixed(int j) => _constraints.IsActive && T.BitIncrement(_constraints.Lower[j]) >= _constraints.Upper[j];

    /// <summary>Moves a variable off its bounds, to where the barrier and the objective balance along that variable alone.</summary>
    /// <param name="j">The variable.</param>
    /// <param name="value">Its value.</param>
    /// <param name="slope">The objective's slope in it.</param>
    /// <param name="curvature">The objective's curvature in it.</param>
    /// <param name="mu">The barrier's μ.</param>
    public T Enter(int j, T value, double slope, double curvature, double mu)
    {
        if (Count == 0 || IsFixed(j))
            return value;
        double low = Lower(j), high = Upper(j), steepness = Math.Abs(slope);
        double distance = Math.Min((high - low) / 2, 2 * mu / (steepness + Math.Sqrt((steepness * steepness) + (4 * curvature * mu))));
        T inside = T.Min(T.Max(value, (low + distance).To<T>()), (high - distance).To<T>());
        inside = T.Clamp(inside, T.BitIncrement(_constraints.Lower[j]), T.BitDecrement(_constraints.Upper[j]));
        if (double.IsFinite(low) != double.IsFinite(high))
            _reach[j] = 1 / (Math.Min(inside.ToDouble() - low, high - inside.ToDouble()) + Math.Sqrt(Count * mu / curvature));
        return inside;
    }

    public (double Slope, double Curvature) Derivatives(int j, double value, double mu)
    {
        if (!_constraints.IsActive || IsFixed(j))
            return (0, 0);
        double l1 = _constraints.L1Weights[j].ToDouble(), below = 1 / (value - Lower(j)), above = 1 / (Upper(j) - value);
        double slope = mu * (above - below + (double.IsFinite(Lower(j)) ? _reach[j] : -_reach[j]));
        double curvature = (mu * below * below) + (mu * above * above);
        if (!HasKink(j))
            return (slope + Math.CopySign(l1, value), curvature);
        double radius = double.Hypot(mu, l1 * value), share = l1 / (mu + radius);
        return (slope + (share * l1 * value), curvature + (share * l1 * (mu / radius)));
    }

    /// <summary>The slope of the true L1 penalty.</summary>
    public double Pull(int j, double value) => Math.CopySign(_constraints.L1Weights[j].ToDouble(), value);

    /// <summary>The bound or the kink at zero that is nearest to a value, or an infinity if there is none.</summary>
    public double NearestWall(int j, double value)
    {
        double bound = value - Lower(j) <= Upper(j) - value ? Lower(j) : Upper(j);
        return HasKink(j) && Math.Abs(value) < Math.Abs(value - bound) ? 0 : bound;
    }

    /// <summary>The longest step that keeps clear of all bounds.</summary>
    public double LongestStep(ReadOnlySpan<T> point, ReadOnlySpan<T> direction)
    {
        double longest = double.PositiveInfinity;
        for (int j = 0; j < _reach.Length; j++)
        {
            if (direction[j] != T.Zero)
            {
                double bound = direction[j] < T.Zero ? Lower(j) : Upper(j);
                longest = Math.Min(longest, (bound - point[j].ToDouble()) / direction[j].ToDouble());
            }
        }

        return MostOfTheWay * longest;
    }

    /// <summary>Takes back off its bound each variable that rounding has put on it.</summary>
    public void KeepInside(Span<T> point)
    {
        for (int j = 0; j < _reach.Length; j++)
        {
            if (!IsFixed(j))
                point[j] = T.Clamp(point[j], T.BitIncrement(_constraints.Lower[j]), T.BitDecrement(_constraints.Upper[j]));
        }
    }

    private bool HasKink(int j) => _constraints.L1Weights[j] > T.Zero && Lower(j) < 0 && Upper(j) > 0;

    private double Lower(int j) => _constraints.Lower[j].ToDouble();

    private double Upper(int j) => _constraints.Upper[j].ToDouble();
}
