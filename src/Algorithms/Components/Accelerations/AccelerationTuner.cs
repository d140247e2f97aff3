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
/// Finds μ and ν from how fast the corrections shrink; a heuristic. It starts as the plain method. While the error falls much more slowly
/// than √(μ/ν) promises, a slower mode exists, and its rate gives the next μ. When the error grows, ν was too small.
/// </summary>
internal struct AccelerationTuner
{
    /// <summary>After this many setbacks the plain method takes over for good, so that acceleration never loses what it would find.</summary>
    private const int MostSetbacks = 12;

    private readonly bool _estimatesMu;
    private readonly bool _isMonitored;
    private double _mu;
    private double _nu;
    private double _reference;
    private double _steps;
    private int _setbacks;

    public AccelerationTuner(double mu, double nu, double leastNu, bool isMonitored)
    {
        (_estimatesMu, _isMonitored) = (mu == 0, isMonitored);
        _nu = nu > 0 ? nu : Math.Min(1.5 * leastNu, 1 / mu);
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
            (_reference, _steps) = (misfit, 0);
            return TunerVerdict.Undecided;
        }

        _steps += steps;
        double promised = Math.Sqrt(_mu / _nu), rate = 0.5 * Math.Log(_reference / misfit) / _steps;
        bool isDue = _steps * promised >= 3, canBackOff = _isMonitored && Coefficients.Gamma > 1.001;
        if (canBackOff && (!(misfit <= 1000 * _reference) || (isDue && misfit > 4 * _reference)))
            return BackOff();
        if (!isDue || (misfit > _reference && _steps * promised < 12))
            return TunerVerdict.Undecided;
        if (canBackOff && misfit > _reference)
            return BackOff();

        // A mode with eigenvalue λ < μ decays at the rate r for which r(2 − r/promised) = (1 + γ)λ.
        if (_estimatesMu && rate < 0.35 * promised)
            Set(Math.Max(_mu / 30, rate * (2 - (rate / promised)) / (1 + Coefficients.Gamma)), _nu);

        (_reference, _steps) = (misfit, 0);
        return TunerVerdict.Progress;
    }

    private TunerVerdict BackOff()
    {
        double nu = 2 * _nu;
        Set(++_setbacks >= MostSetbacks ? 1 / nu : Math.Min(_estimatesMu ? 2 * _mu : _mu, 1 / nu), nu);
        _reference = 0;
        return TunerVerdict.GoBack;
    }

    private void Set(double mu, double nu) => (_mu, _nu, Coefficients) = (mu, nu, new Acceleration(mu, nu));
}
