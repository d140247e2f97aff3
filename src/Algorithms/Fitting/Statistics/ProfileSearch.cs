namespace Composable;

/// <summary>
/// Twice the rise of the negative log-likelihood when one estimate is moved to a value and the others are fitted again. Near the minimum
/// it is the square of the move in standard errors.
/// </summary>
/// <returns>The rise, which is infinite outside the model's domain, and whether the fit reached it. If not, it is an upper bound.</returns>
internal delegate (double Rise, bool IsReached) Deviance(double value);

/// <summary>Finds where a <see cref="Deviance"/> reaches its threshold. It works on the root of that, which is nearly linear.</summary>
internal sealed class ProfileSearch(Deviance deviance, double centre, double halfWidth)
{
    /// <summary>A limit is found to this share of its distance.</summary>
    private const double Tolerance = 1e-7;

    /// <summary>A profile that stays low for a thousand million times the first reach does so for ever.</summary>
    private const int MostDoublings = 30;

    /// <summary>Outside the model's domain the root counts as this many times its threshold, so that interpolation still works.</summary>
    private const double Highest = 10;

    private readonly Dictionary<double, double> _excesses = new() { [centre] = -1 };

    /// <summary>The limit on one side. It is the bound if the profile stays low up to that, and NaN if a fit ran out of budget.</summary>
    /// <param name="reach">The first move, with its sign.</param>
    /// <param name="bound">The bound on that side, which may be infinite.</param>
    public double Limit(double reach, double bound)
    {
        double inside = centre;
        for (int doublings = 0; doublings < MostDoublings && inside != bound; doublings++, reach *= 2)
        {
            double outside = reach > 0 ? Math.Min(centre + reach, bound) : Math.Max(centre + reach, bound);

            // Many models break down at 0 and fit again beyond it, so a move does not jump over that.
            if (inside * outside < 0 && Excess(0) >= 0)
                return Roots.Find(Excess, inside, 0);
            if (!(Excess(outside) < 0))
                return Roots.Find(Excess, inside, outside);

            inside = outside;
        }

        return bound;
    }

    private double Excess(double value)
    {
        if (_excesses.TryGetValue(value, out double excess))
            return excess;

        var (rise, isReached) = deviance(value);
        excess = Math.Min(Math.Sqrt(Math.Max(rise, 0)) / halfWidth, Highest) - 1;
        excess = excess > 0 && !isReached ? double.NaN : Math.Abs(excess) <= Tolerance ? 0 : excess;
        return _excesses[value] = excess;
    }
}
