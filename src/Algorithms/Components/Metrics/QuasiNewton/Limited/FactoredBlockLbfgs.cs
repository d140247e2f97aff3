namespace Composable;

/// <summary>
/// Block L-BFGS that also keeps a factor L with LLᵀ = H (Gower, Goldfarb and Richtárik 2016, Algorithm 3), for the
/// self-conditioning sketch to draw from. Once the oldest sketch has been dropped, LLᵀ only approximates the H that
/// gives the directions.
/// </summary>
[Component(Slot.Metric, typeof(FactoredBlockLbfgs<>), "block L-BFGS in factored form")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class FactoredBlockLbfgsAttribute : Attribute
{
    /// <inheritdoc cref="BlockLbfgsAttribute.Memory"/>
    [Setting(5, AtLeast = 1, AtMost = 10_000, Option = "Memory")]
    public int Memory { get; set; }
}

/// <summary>The component behind <see cref="FactoredBlockLbfgsAttribute"/>.</summary>
[Requires(typeof(ISelfConditioningSketch), "the factor can be updated cheaply only along its own columns")]
[Requires(typeof(ICurvatureSource), "it learns from sketches")]
public struct FactoredBlockLbfgs<T>(int memory) : ILearningMetric, IFactoredMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private BlockLbfgs<T> _blocks = new(memory);

    /// <summary>For each pair, the column of the factor that its step was. The newest pair's is last.</summary>
    private Buffer<int> _coordinates;

    /// <inheritdoc cref="BlockLbfgs{T}.Initialize"/>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        _blocks.Initialize(ref state);
        _coordinates = state.Allocate<int>(_blocks.History.Capacity);
    }

    /// <inheritdoc cref="BlockLbfgs{T}.Restart"/>
    [Hook(Stage.Restart)]
    public void Restart() => _blocks.Restart();

    /// <inheritdoc cref="Lbfgs{T, TDimension}.Damp"/>
    [Hook(Stage.Measure, With = [typeof(IStochasticEstimator)])]
    public void Damp<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T> => _blocks.Damp(ref state, ref initial);

    /// <inheritdoc cref="BlockLbfgs{T}.Learn"/>
    [Hook(Stage.Learn)]
    public void Learn(ref SolverState<T> state)
    {
        int kept = _blocks.Add(ref state);
        _coordinates.Span[kept..].CopyTo(_coordinates);
        state.Sketch.Coordinates[..kept].CopyTo(_coordinates.Span[^kept..]);
    }

    /// <inheritdoc cref="BlockLbfgs{T}.Direction"/>
    [Hook(Stage.Direction)]
    public readonly void Direction<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T> => _blocks.Direction(ref state, ref initial);

    /// <inheritdoc/>
    public readonly void UpdateFactorColumn(int index, Span<T> column)
    {
        // With DᵀY = I the update is L ← (I − DYᵀ)L + D·I_C, and conjugate columns can be applied one at a time.
        var history = _blocks.History;
        var coordinates = _coordinates.Span[^history.Count..];
        for (int i = 0; i < history.Count; i++)
        {
            double factor = (coordinates[i] == index ? 1 : 0) - Vectors.Dot<T>(history.Change(i), column);
            Vectors.AddScaled(column, factor, history.Step(i));
        }
    }
}
