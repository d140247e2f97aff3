namespace Composable.Authoring;

/// <summary>
/// The strategy of a second-order metric, for any model and linear solver. It scales the variables, damps the step as a
/// <see cref="TrustRegionAttribute"/> asks, and keeps it within the bounds and the zeros of an L1 penalty. A metric keeps it in a field
/// that is not read-only, and forwards its hooks.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
/// <typeparam name="TModel">What holds the matrix.</typeparam>
/// <typeparam name="TSolver">What solves with it.</typeparam>
public struct LevenbergMarquardt<T, TModel, TSolver>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TModel : IQuadraticModel<T>
    where TSolver : ILinearSolver<T, TModel>
{
    /// <summary>A step that gained this many times what may end a run is seldom the last, so the next one is not described.</summary>
    private const double PlainProgress = 100;

    private readonly ModelStep<T> _walls;
    private readonly Buffer<T> _anchor, _step;
    private DampedMinimizer<T, TModel, TSolver> _minimizer;
    private (double Gain, double Length, bool IsComplete) _found;
    private GaussNewtonStep? _description;
    private double _anchorValue = double.NaN;
    private bool _isModelCurrent, _hasStep, _awaitsVerdict, _isNearEnd;

    /// <summary>Takes room. Call it at <see cref="Stage.Initialize"/>.</summary>
    /// <param name="state">The run.</param>
    /// <param name="model">The model.</param>
    /// <param name="solver">Its linear solver.</param>
    /// <param name="firstDamping">
    /// With 0, each step searches for the damping that fits the radius, which takes a few solves. A positive number, such as 1e-4, is for
    /// costly solves: each step then takes one, and the damping starts there and moves against the radius.
    /// </param>
    /// <exception cref="ArgumentOutOfRangeException">The damping is negative or not finite.</exception>
    public LevenbergMarquardt(ref SolverState<T> state, TModel model, TSolver solver, double firstDamping)
    {
        if (!(firstDamping >= 0 && double.IsFinite(firstDamping)))
            throw new ArgumentOutOfRangeException(nameof(firstDamping), firstDamping, "The first damping must be finite and not negative.");

        _minimizer = new(ref state, model, solver, firstDamping);
        _walls = new ModelStep<T>(ref state, freesLevel: firstDamping > 0);
        _anchor = state.Reserve<T>(state.Dimension);
        _step = state.Reserve<T>(state.Dimension);
    }

    /// <summary>Forgets the scales and the damping. Call it at <see cref="Stage.Restart"/>.</summary>
    public void Restart()
    {
        _minimizer.Restart();
        _isModelCurrent = false;
        _hasStep = false;
        _awaitsVerdict = false;
        _isNearEnd = false;
    }

    /// <summary>Writes the direction, and tells the trust region what to expect of it. Call it at <see cref="Stage.Direction"/>.</summary>
    public void Direction(ref SolverState<T> state)
    {
        Follow(ref state);
        ref var note = ref state.Shared<TrustRegionNote>();
        note.Begin(ScaledPoint.Length<T>(state.Anchor, _minimizer.LargestNorms));
        bool isWhole = _found.IsComplete && _minimizer.Outcome == SolveOutcome.Exact;
        bool fits = isWhole && _found.Length <= (1 + DampedMinimizer<T, TModel, TSolver>.RadiusSlack) * note.Radius;
        if (!_hasStep || (_minimizer.Searches && !fits))
            Find(ref state, _minimizer.Searches ? note.Radius : double.PositiveInfinity);

        _step.Span.CopyTo(state.Direction);
        _hasStep = false;
        note.Gain = _found.Gain;
        note.Length = _found.Length;
        _awaitsVerdict = !_minimizer.Searches;
        if (_awaitsVerdict)
            note.Radius = note.Length;
    }

    /// <summary>Describes the step to the model's minimum, for an <see cref="ILinearizedMetric{T}"/>.</summary>
    /// <remarks>With a carried damping, a gain that is plainly too large for the run to end is that of the damped step.</remarks>
    public GaussNewtonStep Describe(ref SolverState<T> state)
    {
        // The run's limits and its observer come next, and may spare it a costly solve.
        if (!_minimizer.Searches && double.IsFinite(state.Decrease) && state.Decrease > PlainProgress * DecisiveGain(ref state))
            return new GaussNewtonStep(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity, IsDetermined: true);

        Follow(ref state);
        _description ??= DescribeAnew(ref state);
        return _description.Value;
    }

    /// <summary>The largest gain with which a stopping test may find a point good enough.</summary>
    private static double DecisiveGain(ref SolverState<T> state)
    {
        double share = Math.Max(state.Options.Tolerance ?? 0, new Tolerances<T>(null).Gradient);
        return Math.Max(share * Math.Abs(state.AnchorValue), state.ValueNoise);
    }

    /// <summary>Takes in the verdict on the last step, and brings the model to the anchor.</summary>
    private void Follow(ref SolverState<T> state)
    {
        if (_awaitsVerdict)
        {
            var note = state.Shared<TrustRegionNote>();
            _minimizer.Carried.Follow(note.Ratio, note.Radius / _found.Length, _minimizer.Stiffness, _found.Gain > DecisiveGain(ref state));
            _isNearEnd &= !_minimizer.Carried.HasFullStepFailed;
            _description = null;
        }

        _awaitsVerdict = false;
        bool hasMoved = state.AnchorValue != _anchorValue || !state.Anchor.SequenceEqual(_anchor);
        if (!hasMoved && (_isModelCurrent || _hasStep))
            return;

        _isModelCurrent = _minimizer.Update(ref state);
        if (!hasMoved && !_isModelCurrent)
            return;

        state.Anchor.CopyTo(_anchor);
        _anchorValue = state.AnchorValue;
        _description = null;
        _hasStep = false;
    }

    private void Find(ref SolverState<T> state, double radius)
    {
        _found = _walls.Solve(ref state, ref _minimizer, radius, _step);
        _hasStep = true;
    }

    private GaussNewtonStep DescribeAnew(ref SolverState<T> state)
    {
        // Damping only lowers the gain, so the step that will be taken anyway mostly shows that the run must go on.
        if (!_minimizer.Searches && !_isNearEnd)
        {
            Find(ref state, double.PositiveInfinity);
            if (_found.Gain > DecisiveGain(ref state))
                return new GaussNewtonStep(_found.Gain, double.PositiveInfinity, double.PositiveInfinity, IsDetermined: true);
        }

        ref var carried = ref _minimizer.Carried;
        carried.Lift();
        Find(ref state, double.PositiveInfinity);
        _isNearEnd = !_minimizer.Searches && _found.Gain <= DecisiveGain(ref state);
        double largest = 0;
        for (int j = 0; j < state.Dimension; j++)
            largest = _step[j] == T.Zero ? largest : Math.Max(largest, Math.Abs(_step[j].ToDouble() / state.Anchor[j].ToDouble()));

        double share = ScaledPoint.Length<T>(_step, _minimizer.Norms) / ScaledPoint.Length<T>(state.Anchor, _minimizer.Norms);
        double gain = _found.IsComplete && _minimizer.IsExact ? _found.Gain : double.PositiveInfinity;
        if (carried.IsFullStepVain)
        {
            carried.Lower();
            _hasStep = false;
        }

        bool isDetermined = _minimizer.Outcome == SolveOutcome.Exact && !_minimizer.IsDamped;
        return new GaussNewtonStep(gain, largest, share, isDetermined) { HasFailed = carried.HasFullStepFailed };
    }
}
