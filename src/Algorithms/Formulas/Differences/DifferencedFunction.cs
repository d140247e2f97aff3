namespace Composable.Authoring;

/// <summary>What the differences at a point say of it. A later verdict overrides an earlier one.</summary>
internal enum DifferenceVerdict
{
    /// <summary>No variable has anything to gain alone, even allowing for the error of its slope.</summary>
    Settled,

    /// <summary>A slope is too uncertain to tell.</summary>
    Blurred,

    /// <summary>A slope is clearly not 0, or the function has none.</summary>
    Unsettled,
}

/// <summary>A function with a gradient from differences: forward while the solver takes long steps, and central from then on.</summary>
internal sealed class DifferencedFunction<T>(Func<ReadOnlySpan<T>, T> function, int dimension, Bounds? bounds) : IObjective<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A move of fewer central steps than this shows a run near its end, or a search misled by forward differences.</summary>
    private const double ShortMove = 100;

    /// <summary>A step shrinks with its variable down to this share of the surveyed value, so that it survives a pass through 0.</summary>
    private const double LeastShrink = 0.01;

    /// <summary>A slope within this multiple of its estimated error may be all error.</summary>
    private const double ErrorMargin = 10;

    private readonly Neighbourhood<T> _near = new(function, dimension, bounds);
    private readonly AxisSurvey[] _surveys = new AxisSurvey[dimension];

    /// <summary>Each variable's step is a share of its size, and a size is never below its floor.</summary>
    private readonly (double Share, double Floor)[] _rules = new (double, double)[dimension];

    private bool _isSurveyed;
    private bool _isCentral;

    public int Dimension => dimension;

    /// <summary>Whether its steps are to be the best there are, and not only good enough for a descent.</summary>
    public bool WantsAllDigits { get; init; }

    /// <summary>The cost of all surveys, in central gradients.</summary>
    public double SurveyPasses { get; private set; }

    /// <summary>
    /// The share that balances rounding against truncation in a central difference, for a variable as large as its scale.
    /// </summary>
    private static double UsualShare => Math.Cbrt(Precision<T>.Epsilon);

    /// <summary>The same balance for a forward difference is at √ε, which is this multiple of the central step.</summary>
    private static double ForwardFactor => Math.Sqrt(UsualShare);

    public T Evaluate(ReadOnlySpan<T> point, Span<T> gradient)
    {
        _isCentral = _isCentral || (_isSurveyed && IsShortMove(point));
        _near.Centre(point);
        if (!double.IsFinite(_near.Value))
        {
            gradient.Fill(T.NaN);
            return _near.Value.To<T>();
        }

        bool isFirst = !_isSurveyed;
        if (isFirst)
            ChooseSteps();

        for (int j = 0; j < dimension; j++)
        {
            double slope = isFirst ? _surveys[j].Fit.Slope
                : _isCentral ? _near.Fit(j, Step(j)).Slope
                : _near.ForwardSlope(j, ForwardFactor * Step(j));
            gradient[j] = slope.To<T>();
        }

        return _near.Value.To<T>();
    }

    /// <summary>Chooses the steps anew for the point where a run has ended, and judges that point.</summary>
    public DifferenceVerdict Survey(ReadOnlySpan<T> point, double tolerance)
    {
        long calls = _near.Calls;
        _isCentral = true;
        _near.Centre(point);
        ChooseSteps();
        SurveyPasses += (_near.Calls - calls) / ((2.0 * dimension) + 1);
        return Enumerable.Range(0, dimension).Max(j => Judge(j, tolerance));
    }

    /// <summary>A variable's central step at the last point evaluated.</summary>
    public double Step(int variable) => Step(variable, _near[variable]);

    /// <summary>Its step at any value.</summary>
    public double Step(int variable, double value) => _rules[variable].Share * Math.Max(Math.Abs(value), _rules[variable].Floor);

    private bool IsShortMove(ReadOnlySpan<T> point)
    {
        for (int j = 0; j < dimension; j++)
        {
            if (Math.Abs(point[j].ToDouble() - _near[j]) > ShortMove * Step(j))
                return false;
        }

        return true;
    }

    private void ChooseSteps()
    {
        var ladder = new StepLadder<T>(_near, WantsAllDigits);
        for (int j = 0; j < dimension; j++)
        {
            double size = Math.Abs(_near[j]);
            double guess = _isSurveyed ? Step(j) : UsualShare * (size < Precision<T>.Epsilon ? 1 : size);
            _surveys[j] = ladder.Survey(j, guess);

            // A step that is long for its variable shows a scale that the variable's value does not.
            double step = _surveys[j].Step;
            _rules[j] = step > UsualShare * size ? (UsualShare, step / UsualShare) : (step / size, LeastShrink * size);
        }

        _isSurveyed = true;
    }

    private DifferenceVerdict Judge(int variable, double tolerance)
    {
        var (step, fit, error, isRough) = _surveys[variable];
        bool isHeld = _near.Room(variable, -fit.Slope) == 0 && Math.Abs(fit.Slope) > error;
        if (isHeld)
            return DifferenceVerdict.Settled;
        if (isRough)
            return DifferenceVerdict.Unsettled;

        // As for an exact gradient, either the gain or the move to the minimum must be negligible.
        double slope = Math.Abs(fit.Slope) + error;
        double size = Math.Max(Math.Abs(_near[variable]), 1);
        double move = fit.Curvature > 0 ? Math.Min(slope / fit.Curvature, size) : size;

        // Noise in the values hides a gain of its own height, and the move that would bring it.
        double noise = error * step;
        double gain = Math.Max(slope * move / 2, noise);
        if (fit.Curvature > 0)
            move = Math.Max(move, Math.Sqrt(2 * noise / fit.Curvature));

        if (gain <= tolerance * Math.Abs(_near.Value) || move <= new Tolerances<T>(tolerance).Step * size)
            return DifferenceVerdict.Settled;

        return Math.Abs(fit.Slope) <= ErrorMargin * error ? DifferenceVerdict.Blurred : DifferenceVerdict.Unsettled;
    }
}
