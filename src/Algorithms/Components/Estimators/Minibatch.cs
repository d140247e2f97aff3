using System.Diagnostics.CodeAnalysis;

namespace Composable;

/// <summary>
/// The gradient of a random batch, g = ∇f_S(x). Its noise does not fade near the optimum, so it needs a shrinking step
/// and reaches only modest accuracy. Needs an <see cref="IFiniteSum{T}"/>.
/// </summary>
[Component(Slot.Estimator, typeof(Minibatch<>), "a minibatch gradient", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
[SuppressMessage("Composable", "CMP014", Justification = "Its only state is for lazy steps, which an online run never takes.")]
public sealed class MinibatchAttribute : BatchEstimatorAttribute;

/// <summary>The component behind <see cref="MinibatchAttribute"/>.</summary>
[Requires(typeof(ISampling), "it draws batches of rows")]
public struct Minibatch<T>(int batchSize, int epochLength) : IBatchGradient
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private LazyPoint<T> _lazy;

    /// <summary>Sets the sizes of batches and epochs.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        state.UseBatches(objective.Rows, batchSize, epochLength);
        _lazy = LazyPoint<T>.For(ref state, ref objective);
    }

    /// <summary>Evaluates the whole objective, to judge progress.</summary>
    [Hook(Stage.Evaluate)]
    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T> => _lazy.Evaluate(ref state, ref objective);

    /// <summary>On a linear problem, takes the whole step at the cost of the batch's non-zeros.</summary>
    [Hook(Stage.Shortcut, With = [typeof(IFixedMetric), typeof(IUniformInitialMetric), typeof(IScheduledStep), typeof(ILastIterate)])]
    public bool TryLazyStep<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IUniformInitialMetric
    {
        if (!_lazy.CanStep(ref state, ref initial))
            return false;

        for (int k = 0; k < state.BatchRows.Length; k++)
            _lazy.Push(k, state.BatchWeights[k].ToDouble() * _lazy.Slope(ref state, state.BatchRows[k]), 0);

        _lazy.Move(ref state);
        return true;
    }

    /// <summary>g = ∇f_S(x).</summary>
    [Hook(Stage.Estimate)]
    public readonly void Estimate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T> => state.BatchGradient(ref objective, state.Point, state.Gradient);
}
