namespace Composable.Authoring;

/// <summary>
/// The choice of trial steps in a strong-Wolfe search (Nocedal and Wright, section 3.5): grow the step until a minimum
/// is bracketed, then shrink the bracket by cubic interpolation. Where values differ by rounding only, slopes decide
/// (after Hager and Zhang 2005). While <see cref="Verdict"/> is to continue, evaluate <see cref="Step"/> and
/// <see cref="Tell"/> the search.
/// </summary>
/// <param name="value">The objective at a step of 0.</param>
/// <param name="slope">Its derivative in the step there. Unless it is negative, the search fails at once.</param>
/// <param name="firstStep">The first step to try.</param>
/// <param name="curvature">The share of that slope which may remain at the accepted step, c₂. Smaller is more exact.</param>
/// <param name="noise">The difference of values that may be rounding error, as from <see cref="Precision{T}.Noise"/>.</param>
public struct WolfeSearch(double value, double slope, double firstStep = 1, double curvature = 0.9, double noise = 0)
{
    /// <summary>The share of the decrease promised by the first slope that a step must bring, c₁.</summary>
    public const double SufficientDecrease = 1e-4;

    /// <summary>Enough to grow or shrink a step by dozens of orders of magnitude.</summary>
    private const int MostTrials = 60;

    /// <summary>A bracket narrower than this share of its step has nothing left to show.</summary>
    private const double NarrowestBracket = 1e-6;

    /// <summary>Values must differ by this many times their noise for a cubic through them to mean anything.</summary>
    private const double NoisesForCubic = 16;

    /// <summary>A trial keeps this share of the bracket away from its ends, so that the bracket shrinks.</summary>
    private const double Margin = 0.1;

    /// <summary>From the start a step can be too long by orders of magnitude, so there it may shrink faster.</summary>
    private const double MarginAtStart = 0.01;

    /// <summary>The factors by which a step that is too short grows: the least, the most, and that without a guess.</summary>
    private const double LeastGrowth = 2, MostGrowth = 100, BlindGrowth = 10;

    private readonly Trial _start = new(0, value, slope);
    private Trial _low = new(0, value, slope);
    private Trial _high;
    private bool _isBracketed;
    private bool _isSettling;

    /// <summary>What to do next.</summary>
    public SearchVerdict Verdict { readonly get; private set; } =
        slope < 0 && double.IsFinite(slope) ? SearchVerdict.Continue : SearchVerdict.Fail;

    /// <summary>The step to evaluate, or the one accepted.</summary>
    public double Step { readonly get; private set; } = firstStep;

    /// <summary>The trials that have not ended the search.</summary>
    public int Trials { readonly get; private set; }

    /// <summary>The longest step to grow to. It is accepted if the objective still falls there.</summary>
    public double Longest { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// The least difference of steps that changes the point, if known. A bracket no wider than this ends the search.
    /// </summary>
    public double Grain { readonly get; set; }

    /// <summary>
    /// Takes the result of a trial, and returns the new <see cref="Verdict"/>. One that is not finite shortens the
    /// step.
    /// </summary>
    /// <param name="trialValue">The objective at <see cref="Step"/>.</param>
    /// <param name="trialSlope">Its derivative in the step there.</param>
    /// <param name="isLast">Whether no more trials can be afforded. Any sufficient decrease will then do.</param>
    public SearchVerdict Tell(double trialValue, double trialSlope, bool isLast = false)
    {
        Verdict = Judge(new Trial(Step, trialValue, trialSlope), isLast || _isSettling);
        return Verdict;
    }

    /// <summary>The minimiser of the cubic through two trials, or NaN if it has none.</summary>
    private static double CubicMinimum(Trial a, Trial b)
    {
        double width = b.Step - a.Step;
        double theta = a.Slope + b.Slope - (3 * (b.Value - a.Value) / width);
        double scale = Math.Max(Math.Abs(theta), Math.Max(Math.Abs(a.Slope), Math.Abs(b.Slope)));
        double discriminant = (theta / scale * (theta / scale)) - (a.Slope / scale * (b.Slope / scale));
        double root = Math.CopySign(scale * Math.Sqrt(discriminant), width);
        return b.Step - (width * (b.Slope + root - theta) / (b.Slope - a.Slope + (2 * root)));
    }

    private static double SlopeRoot(Trial a, Trial b) => a.Step - (a.Slope * (b.Step - a.Step) / (b.Slope - a.Slope));

    private SearchVerdict Judge(Trial trial, bool isLast)
    {
        bool isLower = double.IsFinite(trial.Value) && double.IsFinite(trial.Slope) && IsLowEnough(trial);
        bool isFlat = Math.Abs(trial.Slope) <= -curvature * _start.Slope;
        if (isLower && (isFlat || isLast || (Step >= Longest && trial.Slope < 0)))
            return SearchVerdict.Accept;
        if (isLast)
            return SearchVerdict.Fail;

        var before = _low;
        Bracket(trial, isLower);
        Trials++;
        bool isNarrow = _isBracketed && Math.Abs(_high.Step - _low.Step) <= Math.Max(NarrowestBracket * _low.Step, Grain);
        if (Trials < MostTrials && !isNarrow)
        {
            Step = _isBracketed ? Interpolate() : Math.Min(Extrapolate(before), Longest);
            return SearchVerdict.Continue;
        }

        // Out of trials: settle for the best step, if it is truly lower.
        Step = _low.Step;
        _isSettling = true;
        return _low.Value < _start.Value - noise ? SearchVerdict.Continue : SearchVerdict.Fail;
    }

    private void Bracket(Trial trial, bool isLower)
    {
        if (!isLower || trial.Value > _low.Value + noise)
        {
            _high = trial;
            _isBracketed = true;
            return;
        }

        bool hasPassedMinimum = trial.Slope * (_isBracketed ? _high.Step - _low.Step : 1) >= 0;
        if (hasPassedMinimum)
        {
            _high = _low;
            _isBracketed = true;
        }

        _low = trial;
    }

    private readonly bool IsLowEnough(Trial trial) => Math.Abs(trial.Value - _start.Value) <= noise
        ? trial.Slope <= ((2 * SufficientDecrease) - 1) * _start.Slope
        : trial.Value <= _start.Value + (SufficientDecrease * trial.Step * _start.Slope);

    private readonly double Minimum(Trial a, Trial b) =>
        Math.Abs(a.Value - b.Value) <= NoisesForCubic * noise ? SlopeRoot(a, b) : CubicMinimum(a, b);

    private readonly double Interpolate()
    {
        double width = _high.Step - _low.Step;
        double share = (Minimum(_low, _high) - _low.Step) / width;

        bool isAtStart = _low.Step == 0;
        if (double.IsNaN(share))
            share = isAtStart ? Margin : 0.5;
        return _low.Step + (width * Math.Clamp(share, isAtStart ? MarginAtStart : Margin, 1 - Margin));
    }

    private readonly double Extrapolate(Trial before)
    {
        double guess = Minimum(before, _low);
        return guess > _low.Step ? Math.Clamp(guess, LeastGrowth * _low.Step, MostGrowth * _low.Step) : BlindGrowth * _low.Step;
    }

    private readonly record struct Trial(double Step, double Value, double Slope);
}
