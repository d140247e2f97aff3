namespace Composable;

/// <summary>
/// The steps of a <see cref="BatchNote.IsWide">wide</see> run. An epoch's first step has the exact gradient and is a whole quasi-Newton
/// step. The later ones shrink, so that their noise averages out, and epochs get shorter while those do harm. At worst the run is L-BFGS.
/// </summary>
/// <remarks>
/// With s the move from the anchor w, each estimate g gives the curvature sᵀ(g − ∇f(w)) for free. That is a mean over the whole batch, so
/// it is accurate even where g is not, and the parabola along s foretells the objective.
/// </remarks>
internal struct EpochPace<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The step after t others is η/(1 + Decay·t).</summary>
    private const double Decay = 0.5;

    /// <summary>The point goes back to the parabola's minimum if that is nearer than this share of the move.</summary>
    private const double Overshot = 0.8;

    /// <summary>If it is nearer than this share, the objective is no parabola so far out, and the step is taken back.</summary>
    private const double Lost = 0.1;

    /// <summary>The later steps did harm if the epoch gains less than this share of what its first step had gained.</summary>
    private const double LeastGain = 0.9;

    /// <summary>The factor by which η is cut after a failure, and grows after a success.</summary>
    private const double Cut = 3;

    /// <summary>The most epochs of a single step before batches are tried again.</summary>
    private const int LongestWait = 32;

    private readonly Buffer<T> _move;
    private readonly int _longest;
    private double _size;
    private double _firstGain;
    private int _length;
    private int _steps;
    private int _wait;
    private int _epochsToWait;
    private bool _wasCutShort;

    public EpochPace(ref SolverState<T> state, double size)
    {
        _move = state.Reserve<T>(state.Dimension);
        _longest = _length = state.EpochLength;
        _size = Math.Min(1, size);
    }

    public readonly bool IsUsed => _longest > 0;

    /// <summary>Sets the next epoch's length and step, from whether this one lowered the objective.</summary>
    public void Review(ref SolverState<T> state, bool isLow)
    {
        bool didHarm = _length > 1 && (!isLow || _wasCutShort || state.AnchorValue - state.Value < LeastGain * _firstGain);
        if (isLow)
            _size = Math.Min(1, Cut * _size);
        else if (_length == 1)
            _size /= Cut;

        if (didHarm)
        {
            _length = Math.Max(1, isLow ? _length / 2 : _length / 4);
            _epochsToWait = _wait = Math.Clamp(2 * _wait, 1, LongestWait);
        }
        else if (isLow && _epochsToWait-- <= 0)
        {
            _length = Math.Min(_longest, _length + 1);
        }

        state.EpochLength = _length;
        _steps = 0;
        _firstGain = 0;
        _wasCutShort = false;
    }

    /// <summary>Holds the move so far against the new estimate, mends both if the move is too long, and sets the step size.</summary>
    public void Check(ref SolverState<T> state)
    {
        if (_steps > 0)
        {
            double slope = Vectors.Dot<T>(state.AnchorGradient, _move), curvature = Vectors.Dot<T>(state.Gradient, _move) - slope;
            double best = curvature > 0 ? -slope / curvature : 1;
            if (!double.IsFinite(curvature) || !(best >= Lost))
            {
                TakeBack(ref state);
                return;
            }

            double share = best < Overshot ? best : _steps == 1 ? Math.Clamp(best, 1, 1 / _size) : 1;
            if (share != 1)
                Rescale(ref state, share);
            if (_steps == 1)
                (_firstGain, _size) = (-share * (slope + (0.5 * share * curvature)), _size * Math.Max(1, share));
        }

        state.StepSize = _size / (1 + (Decay * _steps));
    }

    /// <summary>Call after each move.</summary>
    public void Track(ref SolverState<T> state)
    {
        if (_steps++ == 0)
            Vectors.Scale<T>(state.Direction, state.StepSize, _move);
        else
            Vectors.AddScaled<T>(_move, state.StepSize, state.Direction);
    }

    /// <summary>Scales the move, and the gradient's change with it.</summary>
    private readonly void Rescale(ref SolverState<T> state, double share)
    {
        Vectors.Scale<T>(_move, share, _move);
        Vectors.AddScaled<T>(state.Anchor, 1, _move, state.Point);
        Vectors.Scale<T>(state.Gradient, share, state.Gradient);
        Vectors.AddScaled<T>(state.Gradient, 1 - share, state.AnchorGradient);
    }

    /// <summary>A first step is taken again and shorter. After any other, the epoch ends where that began.</summary>
    private void TakeBack(ref SolverState<T> state)
    {
        state.AnchorGradient.CopyTo(state.Gradient);
        if (_steps == 1)
        {
            state.Anchor.CopyTo(state.Point);
            state.StepSize = _size *= Lost;
            _steps = 0;
            return;
        }

        Vectors.AddScaled(state.Point, -state.StepSize, state.Direction);
        state.StepSize = 0;
        state.EpochLength = state.StepsInEpoch;
        _wasCutShort = true;
    }
}
