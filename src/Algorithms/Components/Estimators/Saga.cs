namespace Composable;

/// <summary>
/// SAGA (Defazio, Bach and Lacoste-Julien 2014): the batch's gradient, less what was last seen of its rows, plus the
/// mean of what was last seen of all. It is unbiased. It keeps one number a row for a linear problem, and d for any
/// other <see cref="IFiniteSum{T}"/>.
/// </summary>
[Component(Slot.Estimator, typeof(Saga<>), "SAGA")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SagaAttribute : BatchEstimatorAttribute;

/// <summary>The component behind <see cref="SagaAttribute"/>.</summary>
[Requires(typeof(ISampling), "it draws batches of rows")]
public struct Saga<T>(int batchSize, int epochLength) : IStochasticEstimator
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private GradientTable<T> _table;

    /// <inheritdoc cref="Sag{T}.Initialize"/>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T> =>
        _table = GradientTable<T>.For(ref state, ref objective, batchSize, epochLength, isUnbiased: true);

    /// <inheritdoc cref="Minibatch{T}.Evaluate"/>
    [Hook(Stage.Evaluate)]
    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T> => _table.Evaluate(ref state, ref objective);

    /// <inheritdoc cref="Sag{T}.Restart"/>
    [Hook(Stage.Restart)]
    public void Restart() => _table.Clear();

    /// <inheritdoc cref="Minibatch{T}.TryLazyStep"/>
    [Hook(Stage.Shortcut, With = [typeof(IFixedMetric), typeof(IUniformInitialMetric), typeof(IScheduledStep), typeof(ILastIterate)])]
    public bool TryLazyStep<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IUniformInitialMetric => _table.TryLazyStep(ref state, ref initial);

    /// <inheritdoc cref="Sag{T}.Estimate"/>
    [Hook(Stage.Estimate)]
    public void Estimate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T> => _table.Estimate(ref state, ref objective);
}
