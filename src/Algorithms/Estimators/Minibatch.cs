namespace Composable;

/// <summary>
/// The gradient of a random batch, g = ∇f_S(x). Its noise does not fade near the optimum, so it needs a shrinking step and reaches only
/// modest accuracy. Needs an <see cref="IFiniteSum{T}"/>.
/// </summary>
[Component(Slot.Estimator, typeof(Minibatch<>), "a minibatch gradient")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class MinibatchAttribute : BatchEstimatorAttribute;

/// <summary>The component behind <see cref="MinibatchAttribute"/>.</summary>
[Requires(typeof(ISampling), "it draws batches of rows")]
public readonly struct Minibatch<T>(int batchSize, int epochLength) : IStochasticEstimator
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Sets the sizes of batches and epochs.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T> => state.UseBatches(objective.Rows, batchSize, epochLength);

    /// <summary>Evaluates the whole objective, to judge progress.</summary>
    [Hook(Stage.Evaluate)]
    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T> => state.Evaluate(ref objective);

    /// <summary>g = ∇f_S(x).</summary>
    [Hook(Stage.Estimate)]
    public void Estimate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T> => state.BatchGradient(ref objective, state.Point, state.Gradient);
}
