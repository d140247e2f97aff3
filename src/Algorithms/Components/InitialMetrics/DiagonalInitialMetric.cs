namespace Composable;

/// <summary>
/// H₀ = γ·diag(∇²f)⁻¹, corrected for the columns' means and with γ fitted to the latest sketch. Steps then do not depend on
/// the columns' units. With exact gradients, the directions that one-hot columns leave flat get their true curvature.
/// That is for an <see cref="IHessianDiagonal{T}"/>. An <see cref="IRowDiagonal{T}"/> gives the diagonal from its rows, and gets a dense
/// block for the variables that many rows use. For any other objective the diagonal is estimated from a few dozen Hessian products,
/// or differences of gradients, on a small share of any rows.
/// </summary>
[Component(Slot.InitialMetric, typeof(DiagonalInitialMetric<>), "the Hessian's diagonal")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class DiagonalInitialMetricAttribute : Attribute
{
    /// <summary>
    /// With n rows and d > n features, a share 1 − n/d of all directions curve by l2 alone, and the plain diagonal
    /// spreads those apart. So it gets l2 times that share times this number on top. The default is 0. A heuristic.
    /// </summary>
    [Setting(0, AtLeast = 0)]
    public double Damping { get; set; }
}

/// <summary>The component behind <see cref="DiagonalInitialMetricAttribute"/>.</summary>
public struct DiagonalInitialMetric<T>(double damping) : IFactoredInitialMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Buffer<T> _memory;

    /// <summary>The inverses before those of held weights are zeroed. Empty without both an intercept and constraints.</summary>
    private Buffer<T> _allInverses;

    private IHessianDiagonal<T>? _source;
    private MeasuredDiagonal<T> _measured;
    private IClassDiagonals<T>? _classes;
    private OneHotFields<T> _fields;
    private double _extraCurvature;
    private bool _hasIntercept;
    private Buffer<double> _couplings;
    private double? _shiftCurvature;
    private double _scale;
    private DiagonalSchedule _schedule;

    /// <summary>Takes room for the diagonal.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (!state.TryGetCapability(ref objective, out _source))
        {
            var probe = CurvatureProbe<T>.For(ref state, ref objective);
            _measured = new MeasuredDiagonal<T>(ref state, probe, RowDiagonal<T>.For(ref state, ref objective));
            return;
        }

        _memory = state.Reserve<T>(2L * state.Dimension);
        _hasIntercept = _source.HasIntercept;
        bool canHoldCentredWeights = _hasIntercept && state.Constraints.IsActive;
        _allInverses = state.Reserve<T>(canHoldCentredWeights ? state.Dimension : 0);
        _scale = 1;
        int outputs = 1;
        if (state.TryGetCapability(ref objective, out ILinearPredictor<T>? linear))
        {
            int width = state.Dimension / linear.Outputs;
            double flatShare = Math.Max(0, 1 - ((double)linear.Rows / width));
            _extraCurvature = Math.Min(damping * flatShare * linear.L2, double.MaxValue);
            if (linear.Outputs > 1 && state.TryGetCapability(ref objective, out _classes))
            {
                outputs = linear.Outputs;
                _shiftCurvature = state.Constraints.IsActive ? null : linear.L2;
            }
        }

        _couplings = state.Allocate<double>(outputs);
        if (canHoldCentredWeights)
            state.Shared<InterceptNote<T>>() = new(_memory, state.Dimension / outputs);
    }

    /// <summary>Looks for one-hot columns in a linear model. Bounds and an L1 penalty would stop a shift of their weights.</summary>
    [Hook(Stage.Initialize, With = [typeof(IExactEstimator)])]
    public void FindFields<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (!state.Constraints.IsActive && Placement.SingleRows<T, TObjective, ILinearRows<T>>(ref state, ref objective) is { } rows)
            _fields = new OneHotFields<T>(ref state, rows);
    }

    /// <inheritdoc cref="ScaledInitialMetric{T, TDimension}.FollowPoint"/>
    [Hook(Stage.Assess, With = [typeof(IStochasticEstimator)])]
    public void FollowPoint(ref SolverState<T> state)
    {
        if (_source is null)
            _measured.FollowPoint(ref state);
    }

    /// <summary>Takes the diagonal again, ever more rarely: it costs a pass, and changes less as the point settles.</summary>
    [Hook(Stage.Prepare)]
    public void Refresh<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T> => Update(ref state);

    /// <summary>Fits γ = tr(DᵀY)/tr(YᵀH₀Y), with H₀ unscaled.</summary>
    [Hook(Stage.Learn)]
    public void Learn(ref SolverState<T> state)
    {
        if (_source is null)
        {
            _measured.Learn(ref state);
            return;
        }

        double stretched = 0;
        for (int column = 0; column < state.Sketch.Columns; column++)
        {
            // This step has not found its direction yet, so that buffer can serve as scratch.
            stretched += Diagonal().QuadraticForm(state.Sketch.Product(column), scratch: state.Direction);
        }

        double scale = Vectors.Dot<T>(state.Sketch.Directions, state.Sketch.Products) / stretched;
        if (scale > 0 && double.IsFinite(scale))
            _scale = scale;
    }

    /// <inheritdoc/>
    public readonly void Apply(Span<T> vector)
    {
        if (_source is null)
        {
            _measured.Apply(vector);
            return;
        }

        _fields.TakeOut(vector);
        Diagonal().Apply(vector, _scale);
        _fields.PutBack(vector);
    }

    /// <inheritdoc/>
    public readonly void ApplyFactor(Span<T> vector)
    {
        if (_source is null)
            _measured.ApplyFactor(vector);
        else
            Diagonal().ApplyFactor(vector, _scale);
    }

    /// <inheritdoc cref="Refresh"/>
    internal void Update(ref SolverState<T> state)
    {
        if (_source is null)
        {
            _measured.Refresh(ref state);
            return;
        }

        if (_schedule.IsDue(ref state))
        {
            Measure(ref state, _source);
            Diagonal().Inverses[.._allInverses.Length].CopyTo(_allInverses);
            state.Count(state.Sample);
        }

        // Centring moves the intercept by −Σ meanⱼ·Δwⱼ. A weight held at a bound or a zero has Δwⱼ = 0, so its inverse is 0.
        var inverses = Diagonal().Inverses;
        for (int j = 0; j < _allInverses.Length; j++)
            inverses[j] = state.Constraints.IsHeld(j, state.Anchor[j], state.ProjectedGradient[j]) ? T.Zero : _allInverses[j];
    }

    private readonly void Measure(ref SolverState<T> state, IHessianDiagonal<T> objective)
    {
        var model = Diagonal();
        if (_classes is null)
            _couplings[0] = objective.HessianDiagonal(state.Point, state.Sample, model.Inverses, model.Means).ToDouble();
        else
            _classes.ClassDiagonals(state.Point, state.Sample, model.Inverses, model.Means, _couplings);

        if (_extraCurvature > 0)
            model.AddToWeights(_extraCurvature);
        model.Invert();
    }

    private readonly DiagonalModel<T> Diagonal() => new(_memory, _couplings, _hasIntercept, _shiftCurvature);
}
