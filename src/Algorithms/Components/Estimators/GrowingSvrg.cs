namespace Composable;

/// <summary>
/// SVRG with a growing anchor (Zhao, Haskell and Tan 2017, section 6.2): in the first q epochs the full gradient is
/// replaced by that of n/υ^(q−s) distinct rows. Needs an <see cref="IFiniteSum{T}"/>.
/// </summary>
[Component(Slot.Estimator, typeof(GrowingSvrg<>), "SVRG with a growing anchor")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class GrowingSvrgAttribute : BatchEstimatorAttribute
{
    /// <summary>The epochs before the anchor has all rows, q. The default is 2; the paper has 8.</summary>
    [Setting(2, AtLeast = 1, Option = "GrowingEpochs")]
    public int Epochs { get; set; }

    /// <summary>The factor υ by which the sample grows. The default is 3.</summary>
    [Setting(3, Above = 1, Option = "Growth")]
    public double Growth { get; set; }
}

/// <summary>The component behind <see cref="GrowingSvrgAttribute"/>.</summary>
[Requires(typeof(ISampling), "it draws batches of rows")]
public struct GrowingSvrg<T>(int batchSize, int epochLength, int epochs, double growth) : IStochasticEstimator
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Svrg<T> _svrg = new(batchSize, epochLength);
    private IFiniteSum<T>? _sum;
    private Shuffle _shuffle;
    private Buffer<T> _weights;
    private bool _isCompared;

    /// <inheritdoc cref="Svrg{T}.BalanceWithMetric"/>
    [Hook(Stage.Initialize, With = [typeof(ILearningMetric)])]
    public void BalanceWithMetric() => _svrg.BalanceWithMetric();

    /// <summary>Sets the sizes of batches and epochs.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        _svrg.Initialize(ref state, ref objective);
        state.TryGetCapability(ref objective, out _sum);
        _shuffle = Shuffle.Create(ref state, state.Rows);
        _weights = state.Reserve<T>(SampleSize(state.Rows, epochs - 1));
    }

    /// <summary>A step that compares two epochs needs both values from one sample.</summary>
    [Hook(Stage.Initialize, With = [typeof(IComparingStep)])]
    public void KeepValuesComparable() => _isCompared = true;

    /// <summary>Draws this epoch's sample, and takes its gradient at the next anchor.</summary>
    [Hook(Stage.Evaluate)]
    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (state.Epochs <= epochs)
        {
            int size = state.Epochs == epochs ? 0 : SampleSize(state.Rows, (int)state.Epochs);
            _shuffle.Draw(ref state.Random, size);
            _weights.Span[..size].Fill((1.0 / size).To<T>());
            state.UseSample(_sum!, _shuffle.Items, _weights, size);
            if (_isCompared && state.Epochs > 0)
                state.ReevaluateAnchor();
        }

        _svrg.Evaluate(ref state, ref objective);
    }

    /// <inheritdoc cref="Svrg{T}.BeginEpoch"/>
    [Hook(Stage.Prepare)]
    public void BeginEpoch(ref SolverState<T> state) => _svrg.BeginEpoch(ref state);

    /// <inheritdoc cref="Minibatch{T}.TryLazyStep"/>
    [Hook(Stage.Shortcut, With = [typeof(IFixedMetric), typeof(IUniformInitialMetric), typeof(IScheduledStep), typeof(ILastIterate)])]
    public bool TryLazyStep<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IUniformInitialMetric => _svrg.TryLazyStep(ref state, ref initial);

    /// <inheritdoc cref="Svrg{T}.Estimate"/>
    [Hook(Stage.Estimate)]
    public readonly void Estimate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T> => _svrg.Estimate(ref state, ref objective);

    private readonly int SampleSize(int rows, int epoch) => (int)Math.Max(1, Math.Ceiling(rows / Math.Pow(growth, epochs - epoch)));
}
