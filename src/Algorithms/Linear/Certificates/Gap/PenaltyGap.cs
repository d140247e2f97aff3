namespace Composable;

/// <summary>
/// The variables' share of the duality gap. With u the gradient that the rows' slopes add up to, it is how far uᵀw plus the penalty can
/// fall within the bounds, which is found for each variable by itself. Without an L2 penalty it may be infinite.
/// </summary>
/// <param name="point">The point.</param>
/// <param name="value">The objective there.</param>
/// <param name="constraints">The L1 penalty and the bounds.</param>
/// <param name="isTame">Whether no loss is negative.</param>
internal ref struct PenaltyGap<T>(ReadOnlySpan<T> point, double value, Constraints<T> constraints, bool isTame)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ReadOnlySpan<T> _point = point;

    /// <summary>The falls that end at a bound or at zero, and those of variables without an L1 penalty.</summary>
    private double _limited;

    /// <summary>The falls away from zero.</summary>
    private double _outward;

    /// <summary>The steepest of those, over its variable's L1 weight.</summary>
    private double _steepest;

    /// <summary>
    /// If no loss is negative, the L1 penalty at the optimum is at most the value, which limits all outward falls together.
    /// </summary>
    public readonly double Total => _limited + (isTame ? Math.Min(_outward, _steepest * value) : _outward);

    /// <summary>Adds a variable's share.</summary>
    /// <param name="variable">The variable.</param>
    /// <param name="slope">Its entry of u, plus the slope of the L2 penalty.</param>
    /// <param name="l2">Its L2 penalty.</param>
    /// <param name="rounding">How much of the slope may be rounding error.</param>
    public void Add(int variable, double slope, double l2, double rounding = 0)
    {
        // The subgradient of least size, which is 0 where a bound or a zero holds the variable.
        var (left, right) = constraints.IsActive ? constraints.Slopes(variable, _point[variable]) : default;
        double shortest = Math.Min(Math.Max(0, slope + left.ToDouble()), slope + right.ToDouble());
        double steepness = Math.Abs(shortest) - rounding;
        if (steepness <= 0)
            return;
        if (!constraints.IsActive)
        {
            _limited += Fall(steepness, l2, double.PositiveInfinity);
            return;
        }

        // Measured along the way down, the variable starts at a position and may go as far as a limit.
        double position = (shortest < 0 ? _point[variable] : -_point[variable]).ToDouble();
        double limit = (shortest < 0 ? constraints.Upper[variable] : -constraints.Lower[variable]).ToDouble();
        double l1 = constraints.L1Weights[variable].ToDouble();
        if (l1 == 0 || position < 0)
        {
            double end = l1 == 0 ? limit : Math.Min(limit, 0);
            _limited += Fall(steepness, l2, end - position);
            if (end == limit)
                return;
            steepness -= (l2 * -position) + (2 * l1);
            position = 0;
        }

        if (steepness <= 0)
            return;
        _outward += Fall(steepness, l2, limit - position);
        _steepest = Math.Max(_steepest, steepness / l1);
    }

    /// <summary>The most that a parabola falls within some room.</summary>
    private static double Fall(double steepness, double curvature, double room) =>
        steepness < curvature * room ? steepness * (steepness / (2 * curvature))
        : curvature == 0 ? steepness * room
        : room * (steepness - (curvature * room / 2));
}
