namespace Composable;

internal enum TunerVerdict
{
    Undecided,

    /// <summary>The error has fallen since the last verdict, so the point is safe to come back to.</summary>
    Progress,

    /// <summary>The error has grown. Go back, and start the momentum again.</summary>
    GoBack,
}

/// <summary>
/// Finds μ and ν from how fast the corrections shrink; a heuristic. It starts as the plain method. While the error
/// falls much more slowly than √(μ/ν) promises, a slower mode exists, and its rate gives the next μ. When the error
/// grows, ν was too small.
/// </summary>
internal struct AccelerationTuner
{
    /// <summary>
    /// After this many setbacks the plain method takes over for good, so that acceleration never loses what it would
    /// find.
    /// </summary>
    private const int MostSetbacks = 12;

    /// <summary>The first ν, as a multiple of its lower bound, which is seldom attained.</summary>
    private const double FirstNuFactor = 1.5;

    /// <summary>A verdict waits for this multiple of √(ν/μ) steps, so that transients have died away.</summary>
    private const double WaitForVerdict = 3;

    /// <summary>Momentum makes the error swing, so a small rise may last for this multiple of √(ν/μ) steps.</summary>
    private const double WaitOnSmallRise = 12;

    /// <summary>The growth of the misfit that counts as a setback once a verdict is due, and that which does at once.</summary>
    private const double ClearRise = 4, BlowUp = 1000;

    /// <summary>Up to this γ the method is as good as the plain one, and has no momentum to give up.</summary>
    private const double PlainGamma = 1.001;

    /// <summary>A rate below this share of the promised one shows a mode that is slower than μ.</summary>
    private const double SlowShare = 0.35;

    /// <summary>One verdict divides μ by at most this, since a measured rate is noisy and can be negative.</summary>
    private const double MostMuCut = 30;

    private readonly bool _estimatesMu;
    private readonly bool _isMonitored;
    private double _mu;
    private double _nu;

    /// <summary>The misfit at the last verdict, or 0 if the next one is to become that.</summary>
    private double _reference;

    private double _steps;
    private int _setbacks;

    public AccelerationTuner(double mu, double nu, double leastNu, bool isMonitored)
    {
        _estimatesMu = mu == 0;
        _isMonitored = isMonitored;
        _nu = nu > 0 ? nu : Math.Min(FirstNuFactor * leastNu, 1 / mu);
        _mu = mu > 0 ? mu : 1 / _nu;
        Coefficients = new Acceleration(_mu, _nu);
    }

    public Acceleration Coefficients { readonly get; private set; }

    /// <summary>Takes an epoch's mean squared correction.</summary>
    public TunerVerdict Observe(double misfit, int steps)
    {
        if (_setbacks >= MostSetbacks)
            return TunerVerdict.Undecided;
        if (_reference == 0 && double.IsFinite(misfit))
        {
            MeasureFrom(misfit);
            return TunerVerdict.Undecided;
        }

        _steps += steps;
        double promised = Math.Sqrt(_mu / _nu);
        bool isDue = _steps * promised >= WaitForVerdict;
        bool canBackOff = _isMonitored && Coefficients.Gamma > PlainGamma;
        if (canBackOff && (!(misfit <= BlowUp * _reference) || (isDue && misfit > ClearRise * _reference)))
            return BackOff();
        if (!isDue || (misfit > _reference && _steps * promised < WaitOnSmallRise))
            return TunerVerdict.Undecided;
        if (canBackOff && misfit > _reference)
            return BackOff();

        // A mode with eigenvalue λ < μ decays at the rate r for which r(2 − r/promised) = (1 + γ)λ.
        double rate = 0.5 * Math.Log(_reference / misfit) / _steps;
        if (_estimatesMu && rate < SlowShare * promised)
            Set(Math.Max(_mu / MostMuCut, rate * (2 - (rate / promised)) / (1 + Coefficients.Gamma)), _nu);

        MeasureFrom(misfit);
        return TunerVerdict.Progress;
    }

    private TunerVerdict BackOff()
    {
        double nu = 2 * _nu;
        double mu = Math.Min(_estimatesMu ? 2 * _mu : _mu, 1 / nu);
        _setbacks++;
        Set(_setbacks >= MostSetbacks ? 1 / nu : mu, nu);
        _reference = 0;
        return TunerVerdict.GoBack;
    }

    private void MeasureFrom(double misfit)
    {
        _reference = misfit;
        _steps = 0;
    }

    private void Set(double mu, double nu)
    {
        Coefficients = new Acceleration(mu, nu);
        _mu = mu;
        _nu = nu;
    }
}
