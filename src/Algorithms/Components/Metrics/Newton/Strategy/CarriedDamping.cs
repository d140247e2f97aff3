namespace Composable;

/// <summary>
/// A damping λ that is carried from step to step, so that each takes one solve. After a fair step it follows Nielsen (1999). Near the
/// end it is lifted, for the full step by which the stopping test judges, and it comes back if that step fails.
/// </summary>
internal struct CarriedDamping(double first)
{
    /// <summary>The scaled diagonal is at most 1, so a Cholesky factorisation would lose a smaller damping in its rounding.</summary>
    public const double Least = 1e-14;

    /// <summary>Full steps that keep failing get this much more damping each time, up to a limit that cuts off only what is all but free.</summary>
    private const double FloorGrowth = 100, HighestFloor = 1e-10;

    /// <summary>Nielsen's strongest cut.</summary>
    private const double Cut = 1.0 / 3;

    /// <summary>A step that gained at least this share of its promise, though the damping took this share of its work, halves the damping.</summary>
    private const double Half = 0.5;

    /// <summary>The model has foretold a step well if to within the first share, and after two such steps the cut is the second.</summary>
    private const double WellForetold = 0.01, FastCut = 0.1;

    /// <summary>A step that is foretold to this share shows a quadratic, which needs no damping.</summary>
    private const double Exact = 1e-7;

    /// <summary>A damping that leaves the matrix indefinite grows by this factor, or half way to this value in logarithms.</summary>
    private const double FailureGrowth = 10, Substantial = 1e-2;

    private readonly double _first = first;
    private double _floor = Least, _lifted;
    private bool _wasWellForetold;

    public double Value { readonly get; private set; } = first;

    /// <summary>Whether the solves are for the full step.</summary>
    public readonly bool IsLifted => _lifted > 0;

    /// <summary>Whether a full step has failed since the last that did not.</summary>
    public bool HasFullStepFailed { readonly get; private set; }

    /// <summary>Whether full steps have failed with all the damping that they may have.</summary>
    public bool IsFullStepVain { readonly get; private set; }

    public void Lift()
    {
        _lifted = IsLifted ? _lifted : Value;
        Value = _floor;
    }

    /// <summary>Takes back a <see cref="Lift"/> whose step is not going to be tried.</summary>
    public void Lower() => (Value, _lifted) = (_lifted, 0);

    /// <summary>Follows a factorisation that has failed.</summary>
    public void Raise() => Value = Math.Max(FailureGrowth * Value, Math.Sqrt(Substantial * Value));

    /// <summary>Follows the verdict on a step.</summary>
    /// <param name="ratio">The share of its promise that the step gained.</param>
    /// <param name="stretch">The multiple of its length that the trust region allows the next.</param>
    /// <param name="stiffness">The damped model's curvature along it, in the scaled variables.</param>
    /// <param name="isVisible">Whether its promise was more than rounding.</param>
    public void Follow(double ratio, double stretch, double stiffness, bool isVisible)
    {
        bool isPoor = !(stretch >= 1), isWellForetold = Math.Abs(ratio - 1) <= WellForetold;
        if (IsLifted && isPoor)
        {
            IsFullStepVain = HasFullStepFailed && isVisible && _floor >= HighestFloor;
            _floor = HasFullStepFailed && isVisible ? Math.Min(FloorGrowth * _floor, HighestFloor) : _floor;
        }

        // The length is proportional to 1/λ only where λ is the whole stiffness. Far below that, λ must grow faster to have any effect.
        double next = isPoor ? Math.Sqrt(Value * double.MaxNumber(stiffness, Value)) / stretch
            : Math.Abs(ratio - 1) <= Exact ? 0
            : isWellForetold && _wasWellForetold ? FastCut * Value
            : Math.Min(Math.Max(Cut, 1 - Math.Pow((2 * ratio) - 1, 3)), ratio >= Half && Value >= Half * stiffness ? Half : double.MaxValue) * Value;
        HasFullStepFailed = IsLifted ? isPoor : HasFullStepFailed;
        next = IsLifted && isPoor && _lifted > Value ? _lifted : next;
        Value = double.IsFinite(next) ? Math.Max(next, Least) : _first;
        (_lifted, _wasWellForetold) = (0, isWellForetold);
    }
}
