namespace Composable;

/// <summary>
/// The stochastic variance-reduced gradient (Johnson and Zhang 2013): g = ∇f_S(x) − ∇f_S(w) + ∇f(w), where w is the
/// point that the epoch started from. Its noise fades as x nears the optimum. Needs an <see cref="IFiniteSum{T}"/>.
/// </summary>
[Component(Slot.Estimator, typeof(Svrg<>), "SVRG")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SvrgAttribute : BatchEstimatorAttribute;

/// <summary>The component behind <see cref="SvrgAttribute"/>.</summary>
[Requires(typeof(ISampling), "it draws batches of rows")]
public struct Svrg<T>(int batchSize, int epochLength) : IStochasticEstimator
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Buffer<T> _atAnchor;
    private LazyPoint<T> _lazy;

    /// <summary>Sets the sizes of batches and epochs.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        state.UseBatches(objective.Rows, batchSize, epochLength);
        _atAnchor = state.Reserve<T>(state.Dimension);
        _lazy = LazyPoint<T>.For(ref state, ref objective);
    }

    /// <summary>Takes the full gradient at the next anchor.</summary>
    [Hook(Stage.Evaluate)]
    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T> => _lazy.Evaluate(ref state, ref objective);

    /// <inheritdoc cref="Minibatch{T}.TryLazyStep"/>
    [Hook(Stage.Shortcut, With = [typeof(IFixedMetric), typeof(IUniformInitialMetric), typeof(IScheduledStep), typeof(ILastIterate)])]
    public bool TryLazyStep<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IUniformInitialMetric
    {
        if (state.StepsInEpoch == 1)
            _lazy.DriftFromAnchor(ref state);
        if (!_lazy.CanStep(ref state, ref initial))
            return false;

        var rows = state.BatchRows;
        for (int k = 0; k < rows.Length; k++)
        {
            double change = _lazy.Slope(ref state, rows[k]) - _lazy.Slope(rows[k], state.Anchor);
            _lazy.Push(k, state.BatchWeights[k].ToDouble() * change, 0);
        }

        _lazy.Move(ref state);
        state.CountRows(rows.Length);
        return true;
    }

    /// <summary>g = ∇f_S(x) − ∇f_S(w) + ∇f(w).</summary>
    [Hook(Stage.Estimate)]
    public readonly void Estimate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        state.BatchGradient(ref objective, state.Point, state.Gradient);
        state.BatchGradient(ref objective, state.Anchor, _atAnchor);
        Vectors.Subtract<T>(state.Gradient, _atAnchor, state.Gradient);
        Vectors.AddScaled(state.Gradient, 1, state.AnchorGradient);
    }
}
