namespace Composable;

internal enum SearchVerdict
{
    /// <summary>Evaluate the next trial step.</summary>
    Continue,

    /// <summary>Take the step that was just evaluated.</summary>
    Accept,

    /// <summary>No step lowers the objective.</summary>
    Fail,
}

/// <summary>
/// The choice of trial steps in a strong-Wolfe search (Nocedal and Wright, section 3.5): grow the step until a minimum is bracketed, then
/// shrink the bracket by cubic interpolation. Where values differ by rounding only, slopes decide (after Hager and Zhang 2005).
/// </summary>
internal struct WolfeSearch(double value, double slope, double noise, double decrease, double curvature, double firstStep)
{
    private const int MostTrials = 60;

    /// <summary>Nearly all searches that succeed have done so by then.</summary>
    private const int TrialsBeforeGrain = 4;

    private readonly Trial _start = new(0, value, slope);
    private Trial _low = new(0, value, slope);
    private Trial _high;
    private bool _isBracketed;
    private bool _isSettling;
    private int _trials;

    /// <summary>The step to evaluate, or the one accepted.</summary>
    public double Step { readonly get; private set; } = firstStep;

    /// <summary>The longest step allowed. It is accepted if the objective still falls there.</summary>
    public double Longest { get; init; } = double.PositiveInfinity;

    /// <summary>The least difference of steps that changes the point. A bracket no wider than this ends the search.</summary>
    public double Grain { readonly get; set; }

    /// <summary>Whether the search has just become long enough for <see cref="Grain"/> to be worth finding.</summary>
    public readonly bool WantsGrain => _trials == TrialsBeforeGrain;

    /// <summary>Takes the value and slope at <see cref="Step"/>. With <paramref name="isLast"/> any decrease will do.</summary>
    public SearchVerdict Tell(double trialValue, double trialSlope, bool isLast)
    {
        var trial = new Trial(Step, trialValue, trialSlope);
        bool isLower = double.IsFinite(trialValue) && double.IsFinite(trialSlope) && IsLowEnough(trial);
        if (isLower && (Math.Abs(trialSlope) <= -curvature * _start.Slope || isLast || _isSettling || (Step >= Longest && trialSlope < 0)))
            return SearchVerdict.Accept;
        if (isLast || _isSettling)
            return SearchVerdict.Fail;

        var before = _low;
        if (!isLower || trialValue > _low.Value + noise)
            (_high, _isBracketed) = (trial, true);
        else if (trialSlope * (_isBracketed ? _high.Step - _low.Step : 1) >= 0)
            (_high, _low, _isBracketed) = (_low, trial, true);
        else
            _low = trial;

        if (++_trials < MostTrials && !(_isBracketed && Math.Abs(_high.Step - _low.Step) <= Math.Max(1e-6 * _low.Step, Grain)))
        {
            Step = _isBracketed ? Interpolate() : Math.Min(Extrapolate(before), Longest);
            return SearchVerdict.Continue;
        }

        // Out of trials: settle for the best step, if it is truly lower.
        (Step, _isSettling) = (_low.Step, true);
        return _low.Value < _start.Value - noise ? SearchVerdict.Continue : SearchVerdict.Fail;
    }

    /// <summary>The minimiser of the cubic through two trials, or NaN if it has none.</summary>
    private static double CubicMinimum(Trial a, Trial b)
    {
        double width = b.Step - a.Step;
        double theta = a.Slope + b.Slope - (3 * (b.Value - a.Value) / width);
        double scale = Math.Max(Math.Abs(theta), Math.Max(Math.Abs(a.Slope), Math.Abs(b.Slope)));
        double root = Math.CopySign(scale * Math.Sqrt((theta / scale * (theta / scale)) - (a.Slope / scale * (b.Slope / scale))), width);
        return b.Step - (width * (b.Slope + root - theta) / (b.Slope - a.Slope + (2 * root)));
    }

    private static double SlopeRoot(Trial a, Trial b) => a.Step - (a.Slope * (b.Step - a.Step) / (b.Slope - a.Slope));

    private readonly bool IsLowEnough(Trial trial) => Math.Abs(trial.Value - _start.Value) <= noise
        ? trial.Slope <= ((2 * decrease) - 1) * _start.Slope
        : trial.Value <= _start.Value + (decrease * trial.Step * _start.Slope);

    private readonly double Minimum(Trial a, Trial b) => Math.Abs(a.Value - b.Value) <= 16 * noise ? SlopeRoot(a, b) : CubicMinimum(a, b);

    private readonly double Interpolate()
    {
        double width = _high.Step - _low.Step;
        double share = (Minimum(_low, _high) - _low.Step) / width;

        // From the start a step can be too long by orders of magnitude, so it may shrink fast. Later cuts keep clear of both ends.
        double least = _low.Step == 0 ? 0.01 : 0.1;
        return _low.Step + (width * (double.IsNaN(share) ? (_low.Step == 0 ? 0.1 : 0.5) : Math.Clamp(share, least, 0.9)));
    }

    private readonly double Extrapolate(Trial before)
    {
        double guess = Minimum(before, _low);
        return guess > _low.Step ? Math.Clamp(guess, 2 * _low.Step, 100 * _low.Step) : 10 * _low.Step;
    }

    private readonly record struct Trial(double Step, double Value, double Slope);
}
