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
    private AnchorSlopes<T> _slopes;
    private AnchorPair<T> _pair;
    private bool _isMetricLearnt;
    private bool _canGoWide;

    /// <summary>Such a metric makes a step costly, so batches are to be large.</summary>
    [Hook(Stage.Initialize, With = [typeof(ILearningMetric)])]
    public void BalanceWithMetric() => _isMetricLearnt = true;

    /// <summary>Such components can do without a batch's curvature, which tells little of a wide model.</summary>
    [Hook(Stage.Initialize, With = [typeof(ILearningMetric), typeof(IYieldingSketch), typeof(IPacingStep), typeof(ILastIterate)])]
    public void AllowWideRun() => _canGoWide = true;

    /// <summary>Sets the sizes of batches and epochs.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        if (_isMetricLearnt)
        {
            var cost = new ProbeCost(state.Dimension, objective.Rows, ProbeCost.RowCostOf(ref state, ref objective));
            bool isWide = _canGoWide && batchSize == 0 && epochLength == 0 && !state.Constraints.IsActive && BalancedSizes.IsWide(cost);
            var sizes = isWide ? BalancedSizes.ChooseWide(cost) : BalancedSizes.Choose(cost, batchSize, epochLength);
            state.Shared<BatchNote>() = new() { IsBalanced = true, IsWide = isWide };
            state.UseBatches(objective.Rows, sizes.Batch, sizes.Epoch);
            if (isWide)
                state.UseSketch(1);
        }
        else
        {
            // A step on one row costs many times that row's share of a sweep, so anchors are cheap beside the steps.
            bool isHalved = epochLength == 0 && batchSize == 1
                && Placement.SingleRows<T, TObjective, IKeptSlopes<T>>(ref state, ref objective) is not null;
            state.UseBatches(objective.Rows, batchSize, isHalved ? objective.Rows / 2 : epochLength);
        }

        _atAnchor = state.Reserve<T>(state.Dimension);
        _lazy = LazyPoint<T>.For(ref state, ref objective);
        _slopes = AnchorSlopes<T>.For(ref state, ref objective);
    }

    /// <summary>Takes the full gradient at the next anchor.</summary>
    [Hook(Stage.Evaluate)]
    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        _lazy.WriteOut(ref state);
        _slopes.Evaluate(ref state, ref objective);
    }

    /// <summary>In a wide run, pairs the epoch's move with the change of the full gradient.</summary>
    [Hook(Stage.Review, With = [typeof(ILearningMetric), typeof(IYieldingSketch), typeof(IPacingStep)])]
    public void PairAnchors(ref SolverState<T> state) => _pair.Review(ref state);

    /// <summary>Hands that pair to the metric, at the next epoch's first step.</summary>
    [Hook(Stage.Sketch, With = [typeof(ILearningMetric), typeof(IYieldingSketch), typeof(IPacingStep)])]
    public bool HandOverPair() => _pair.Take();

    /// <summary>Finds out whether the slopes of the last full pass are the anchor's.</summary>
    [Hook(Stage.Prepare)]
    public void BeginEpoch(ref SolverState<T> state) => _slopes.BeginEpoch(ref state);

    /// <inheritdoc cref="Minibatch{T}.TryLazyStep"/>
    [Hook(Stage.Shortcut, With = [typeof(IFixedMetric), typeof(IUniformInitialMetric), typeof(IScheduledStep), typeof(ILastIterate)])]
    public bool TryLazyStep<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IUniformInitialMetric
    {
        if (state.StepsInEpoch == 1)
            _lazy.DriftFromAnchor(ref state);
        if (!_lazy.CanStep(ref state, ref initial))
            return false;

        // The first step is at the anchor, where the two gradients cancel.
        var rows = state.BatchRows;
        int slopesOfARow = state.StepsInEpoch == 1 ? 0 : _slopes.AreKept ? 1 : 2;
        for (int k = 0; k < rows.Length; k++)
        {
            double atAnchor = _slopes.AreKept ? _slopes.Slope(rows[k]) : _lazy.Slope(rows[k], state.Anchor);
            double change = slopesOfARow == 0 ? 0 : _lazy.Slope(ref state, rows[k]) - atAnchor;
            _lazy.Push(k, state.BatchWeights[k].ToDouble() * change, 0);
        }

        _lazy.Move(ref state);

        // The move has counted each row once.
        state.CountRows((slopesOfARow - 1) * rows.Length);
        return true;
    }

    /// <summary>g = ∇f_S(x) − ∇f_S(w) + ∇f(w).</summary>
    [Hook(Stage.Estimate)]
    public readonly void Estimate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        if (state.StepsInEpoch == 1 && state.Point.SequenceEqual(state.Anchor))
        {
            Vectors.Copy<T>(state.AnchorGradient, state.Gradient);
            return;
        }

        if (_slopes.AreKept)
        {
            _slopes.Estimate(ref state);
            return;
        }

        state.BatchGradient(ref objective, state.Point, state.Gradient);
        state.BatchGradient(ref objective, state.Anchor, _atAnchor);
        Vectors.Subtract<T>(state.Gradient, _atAnchor, state.Gradient);
        Vectors.AddScaled(state.Gradient, 1, state.AnchorGradient);
    }
}
