namespace Composable;

/// <summary>
/// Limited-memory BFGS (Liu and Nocedal 1989): H is the initial metric after a BFGS update with each of the last few pairs.
/// Each column of a sketch is one pair. A pair without positive curvature is damped if it comes from a batch, and else skipped.
/// </summary>
[Component(Slot.Metric, typeof(Lbfgs<,>), "L-BFGS", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class LbfgsAttribute : Attribute
{
    /// <summary>The number of pairs kept. The default is 10.</summary>
    [Setting(10, AtLeast = 1, AtMost = 10_000, Option = "Memory")]
    public int Memory { get; set; }
}

/// <summary>The component behind <see cref="LbfgsAttribute"/>.</summary>
[Requires(typeof(ICurvatureSource), "it learns from pairs")]
[Caution(typeof(IBlockSketch), "it takes the columns one by one, so only the last keeps its secant equation. Use [BlockLbfgs]")]
public struct Lbfgs<T, TDimension>(int memory) : ILearningMetric
    where T : unmanaged, IFloatingPointIeee754<T>
    where TDimension : IDimension
{
    private SketchDamping<T> _damping;
    private PairHistory<T> _history;

    /// <summary>Takes room for the pairs.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state) => _history = new PairHistory<T>(ref state, memory, state.Dimension);

    /// <summary>Forgets all pairs.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _history.Clear();

    /// <summary>Damps a sampled sketch while the sum shows negative curvature.</summary>
    [Hook(Stage.Measure, With = [typeof(IStochasticEstimator)])]
    public void Damp<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T> => _damping.Apply(ref state, ref initial);

    /// <summary>Adds the sketch's pairs.</summary>
    [Hook(Stage.Learn)]
    public void Learn(ref SolverState<T> state)
    {
        for (int column = 0; column < state.Sketch.Columns; column++)
        {
            ReadOnlySpan<T> step = state.Sketch.Direction(column), change = state.Sketch.Product(column);
            if (!_history.TryAdd(step, change, Vectors<TDimension>.Dot(step, change)))
                state.CountRepairs(1);
        }
    }

    /// <summary>Writes −H·g by the two-loop recursion.</summary>
    [Hook(Stage.Direction)]
    public readonly void Direction<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T> => _history.Descend<TDimension, TInitial>(state.Gradient, state.Direction, ref initial);

    /// <summary>Saves or restores what has been learnt.</summary>
    [Hook(Stage.Persist)]
    public void Persist(ref SolverState<T> state) => _history.Persist(state.Archive, "pairs");
}
