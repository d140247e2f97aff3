namespace Composable;

/// <summary>
/// A nearly exact line search for a convex function that uses only slopes. Values would be lost in rounding long before slopes are.
/// </summary>
/// <param name="fall">Minus the slope at the start.</param>
/// <param name="longest">The longest step allowed.</param>
internal struct SlopeSearch(double fall, double longest)
{
    /// <summary>Each trial costs a pass. A search that needs more is lost in rounding.</summary>
    private const int MostTrials = 40;

    /// <summary>
    /// The shares of the first slope that may remain downhill and uphill. Past a corner, even a
    /// slight uphill slope can undo the gain.
    /// </summary>
    private const double Downhill = 0.1, Uphill = 0.01;

    /// <summary>
    /// Newton's step is seldom too short by more than this, except along a direction in which the
    /// function never stops falling.
    /// </summary>
    private const double MostGrowth = 64;

    /// <summary>A bracket this narrow, relative to its step, holds a corner that is not worth finding more exactly.</summary>
    private const double Narrow = 1e-3;

    /// <summary>Until a step goes downhill, each trial shortens it by this factor, and by one more after each few trials.</summary>
    private const double Backtrack = 0.1;
    private const int TrialsPerBacktrack = 4;

    /// <summary>A secant's root stays this share of the bracket away from both ends, so that the bracket shrinks.</summary>
    private const double EndMargin = 0.05;

    private (double Step, double Slope) _low = (0, -fall);
    private (double Step, double Slope) _high = (double.PositiveInfinity, double.NaN);
    private int _trials;

    /// <summary>The step to try, or the one found, which may be 0.</summary>
    public double Step { readonly get; private set; } = Math.Min(1, longest);

    /// <summary>Takes the slope at <see cref="Step"/>, and returns whether the search goes on.</summary>
    public bool Tell(double slope)
    {
        if (slope >= -Downhill * fall && slope <= Uphill * fall)
            return false;
        if (slope < 0)
            _low = (Step, slope);
        else
            _high = (Step, slope);

        double limit = Math.Min(longest, MostGrowth), width = _high.Step - _low.Step;
        _trials++;
        if (_trials == MostTrials || _low.Step >= limit || width <= Narrow * _low.Step)
        {
            Step = _low.Step;
            return false;
        }

        Step = double.IsFinite(width) ? _low.Step + (width * NextShare()) : Math.Min(2 * Step, limit);
        return true;
    }

    /// <summary>The secant's root and a plain cut take turns, since a secant creeps up on a corner.</summary>
    private readonly double NextShare()
    {
        double secant = _low.Slope / (_low.Slope - _high.Slope);
        if (_low.Step == 0)
            return _trials == 1 && secant > Backtrack ? secant : Math.Pow(Backtrack, 1 + (_trials / TrialsPerBacktrack));
        return _trials % 2 == 1 && double.IsFinite(secant) ? Math.Clamp(secant, EndMargin, 1 - EndMargin) : 0.5;
    }
}
