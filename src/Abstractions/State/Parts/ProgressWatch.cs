namespace Composable.Authoring;

/// <summary>Notices a run that is going nowhere: one that stays far above its start, or one lost in rounding.</summary>
internal struct ProgressWatch
{
    /// <summary>A stochastic method may overshoot for a few epochs and come back, but seldom for this many.</summary>
    private const int EpochsFarAbove = 10;

    /// <summary>The epochs without progress in value or gradient after which rounding is taken to hide all that is left.</summary>
    private const int EpochsInRounding = 40;

    /// <summary>A gradient that has fallen to this share of its lowest is progress, even where the value shows none.</summary>
    private const double ClearFall = 0.9;

    private bool _hasStarted;
    private double _lowestValue;
    private double _lowestGradientNorm;
    private int _farAbove;
    private int _inRounding;

    public double StartValue { readonly get; private set; }

    public bool AllowsIncrease { readonly get; set; }

    /// <summary>Starts the count of epochs in rounding again.</summary>
    public void Forgive() => _inRounding = 0;

    public SolverStatus Observe(double value, double gradientNorm, double noise)
    {
        if (!_hasStarted)
        {
            _hasStarted = true;
            StartValue = value;
            _lowestValue = value;
            _lowestGradientNorm = gradientNorm;
        }

        // A bounded gradient, as the logistic loss has, keeps a diverging run finite for ever.
        _farAbove = !AllowsIncrease && value - StartValue > Math.Abs(StartValue) ? _farAbove + 1 : 0;

        if (value < _lowestValue - noise || gradientNorm < ClearFall * _lowestGradientNorm)
        {
            _inRounding = 0;
            _lowestValue = Math.Min(value, _lowestValue);
            _lowestGradientNorm = gradientNorm;
        }
        else if (value <= _lowestValue + noise)
        {
            _inRounding++;
        }

        return _farAbove >= EpochsFarAbove ? SolverStatus.Diverged
            : _inRounding >= EpochsInRounding ? SolverStatus.PrecisionLimit
            : SolverStatus.Running;
    }
}
