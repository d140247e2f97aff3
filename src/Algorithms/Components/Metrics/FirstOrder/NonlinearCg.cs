namespace Composable;

/// <summary>
/// Nonlinear conjugate gradients, preconditioned by the initial metric: d = −H₀g + max(β, 0)·s for the latest pair (s, y), with
/// β = yᵀH₀g/sᵀy − (yᵀH₀y)(sᵀg)/(sᵀy)² (Hager and Zhang 2005, with the weight of Dai and Kou 2013). The direction descends
/// after any step. It is conjugate after an exact one, so give the line search a small <c>Curvature</c>.
/// </summary>
[Component(Slot.Metric, typeof(NonlinearCg<,>), "nonlinear conjugate gradients")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class NonlinearCgAttribute : Attribute;

/// <summary>The component behind <see cref="NonlinearCgAttribute"/>.</summary>
[Requires(typeof(ICurvatureSource), "it makes each direction conjugate to a pair")]
[Requires(typeof(IExactEstimator), "noise undoes the conjugacy of its directions")]
public struct NonlinearCg<T, TDimension> : ILearningMetric
    where T : unmanaged, IFloatingPointIeee754<T>
    where TDimension : IDimension
{
    private Buffer<T> _step;
    private Buffer<T> _change;

    /// <summary>sᵀy, or 0 without a pair.</summary>
    private double _curvature;

    /// <summary>Takes room for one pair.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        _step = state.Reserve<T>(state.Dimension);
        _change = state.Reserve<T>(state.Dimension);
    }

    /// <summary>Forgets the pair.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _curvature = 0;

    /// <summary>Keeps the sketch's last pair, if its curvature is positive.</summary>
    [Hook(Stage.Learn)]
    public void Learn(ref SolverState<T> state)
    {
        int last = state.Sketch.Columns - 1;
        if (last < 0)
            return;

        state.Sketch.Direction(last).CopyTo(_step);
        state.Sketch.Product(last).CopyTo(_change);
        _curvature = Vectors<TDimension>.Dot<T>(_step, _change);
        if (_curvature > 0)
            return;

        _curvature = 0;
        state.CountRepairs(1);
    }

    /// <summary>d = −H₀g + max(β, 0)·s.</summary>
    [Hook(Stage.Direction)]
    public readonly void Direction<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        double beta = _curvature > 0 ? Beta(state.Gradient, state.Direction, ref initial) : 0;
        Vectors<TDimension>.Scale<T>(state.Gradient, -1, state.Direction);
        initial.Apply(state.Direction);
        if (beta > 0 && double.IsFinite(beta))
            Vectors<TDimension>.AddScaled<T>(state.Direction, beta, _step, state.Direction);
    }

    private readonly double Beta<TInitial>(ReadOnlySpan<T> gradient, Span<T> scaledChange, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        _change.Span.CopyTo(scaledChange);
        initial.Apply(scaledChange);

        // The first term is that of Hestenes and Stiefel. The second vanishes where the step ended at the line's minimum.
        double conjugate = Vectors<TDimension>.Dot<T>(scaledChange, gradient) / _curvature;
        double overshoot = Vectors<TDimension>.Dot<T>(_step, gradient) / _curvature;
        return conjugate - (overshoot * Vectors<TDimension>.Dot<T>(scaledChange, _change) / _curvature);
    }
}
