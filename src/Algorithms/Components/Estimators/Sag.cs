namespace Composable;

/// <summary>
/// The stochastic average gradient (Schmidt, Le Roux and Bach 2017): the mean of the last gradient seen of each row. It
/// is biased, but varies little. It keeps one number a row for a linear problem, and d for any other
/// <see cref="IFiniteSum{T}"/>.
/// </summary>
[Component(Slot.Estimator, typeof(Sag<>), "SAG")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class SagAttribute : BatchEstimatorAttribute;

/// <summary>The component behind <see cref="SagAttribute"/>.</summary>
[Requires(typeof(ISampling), "it draws batches of rows")]
[Caution(typeof(ILearningMetric),
    "its estimate is stale and biased, and quasi-Newton steps overshoot on it. Use [IdentityMetric], or [Svrg]")]
public struct Sag<T>(int batchSize, int epochLength) : IStochasticEstimator
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private GradientTable<T> _table;

    /// <summary>Sets the sizes of batches and epochs, and takes room for the table.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T> =>
        _table = GradientTable<T>.For(ref state, ref objective, batchSize, epochLength, isUnbiased: false);

    /// <inheritdoc cref="Minibatch{T}.Evaluate"/>
    [Hook(Stage.Evaluate)]
    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T> => _table.Evaluate(ref state, ref objective);

    /// <summary>Forgets gradients from points that have been undone.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _table.Clear();

    /// <inheritdoc cref="Minibatch{T}.TryLazyStep"/>
    [Hook(Stage.Shortcut, With = [typeof(IFixedMetric), typeof(IUniformInitialMetric), typeof(IScheduledStep), typeof(ILastIterate)])]
    public bool TryLazyStep<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IUniformInitialMetric => _table.TryLazyStep(ref state, ref initial);

    /// <summary>Brings the batch's rows in the table up to date, and writes the estimate.</summary>
    [Hook(Stage.Estimate)]
    public void Estimate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T> => _table.Estimate(ref state, ref objective);
}
