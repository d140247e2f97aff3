namespace Composable;

/// <summary>
/// Limited-memory block BFGS (Gower, Goldfarb and Richtárik 2016, Algorithm 2): H is the initial metric after the update
/// H ← DΔDᵀ + (I − DΔYᵀ)H(I − YΔDᵀ), Δ = (DᵀY)⁻¹, with each of the last few sketches. Nearly dependent columns are dropped.
/// </summary>
[Component(Slot.Metric, typeof(BlockLbfgs<>), "block L-BFGS", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class BlockLbfgsAttribute : Attribute
{
    /// <summary>The number of sketches kept. The default is 5.</summary>
    [Setting(5, AtLeast = 1, AtMost = 10_000, Option = "Memory")]
    public int Memory { get; set; }
}

/// <summary>The component behind <see cref="BlockLbfgsAttribute"/>.</summary>
/// <remarks>
/// Normalised columns are conjugate, and for those a block update is one BFGS update after another, so blocks are
/// stored as runs of pairs.
/// </remarks>
[Requires(typeof(ICurvatureSource), "it learns from sketches")]
public struct BlockLbfgs<T>(int memory) : ILearningMetric
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private SketchDamping<T> _damping;
    private BlockNormalizer<T> _normalizer;
    private PairHistory<T> _history;
    private Buffer<int> _blockSizes;
    private int _nextBlock;

    internal readonly PairHistory<T> History => _history;

    /// <summary>Takes room for the sketches.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        // A wide run's sketches have one column each.
        if (state.Shared<BatchNote>().IsWide)
            memory *= BalancedSizes.Columns;

        _normalizer = new BlockNormalizer<T>(ref state);
        _history = new PairHistory<T>(ref state, (long)memory * state.Sketch.Capacity, state.Dimension);
        _blockSizes = state.Allocate<int>(memory);
    }

    /// <summary>Forgets all sketches.</summary>
    [Hook(Stage.Restart)]
    public void Restart()
    {
        _history.Clear();
        _blockSizes.Span.Clear();
    }

    /// <inheritdoc cref="Lbfgs{T, TDimension}.Damp"/>
    [Hook(Stage.Measure, With = [typeof(IStochasticEstimator)])]
    public void Damp<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T> => _damping.Apply(ref state, ref initial);

    /// <summary>Adds the sketch, in place of the oldest.</summary>
    [Hook(Stage.Learn)]
    public void Learn(ref SolverState<T> state) => Add(ref state);

    /// <summary>Adds the sketch, and returns how many of its columns were kept.</summary>
    internal int Add(ref SolverState<T> state)
    {
        int kept = _normalizer.Normalize(ref state);
        if (kept == 0)
            return 0;

        _history.DropOldest(_blockSizes[_nextBlock]);
        _blockSizes[_nextBlock] = kept;
        _nextBlock = (_nextBlock + 1) % memory;
        for (int column = 0; column < kept; column++)
            _history.TryAdd(state.Sketch.Direction(column), state.Sketch.Product(column), curvature: 1);

        return kept;
    }

    /// <summary>Writes −H·g by the two-loop recursion.</summary>
    [Hook(Stage.Direction)]
    public readonly void Direction<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T> => _history.Descend(state.Gradient, state.Direction, ref initial);

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public void Persist(ref SolverState<T> state)
    {
        _history.Persist(state.Archive, "pairs");
        state.Archive.Keep("blocks.sizes", _blockSizes.Span);
        state.Archive.Keep("blocks.next", ref _nextBlock);
    }
}
