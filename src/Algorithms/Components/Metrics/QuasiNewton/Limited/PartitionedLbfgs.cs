namespace Composable;

/// <summary>
/// Low-dimensional Hessians (Zhao, Haskell and Tan 2017, section 6.3). The rows are split at random into partitions, each keeps an L-BFGS
/// Hessian on the variables that it touches, and conjugate gradients solve with their sum, the partitions in parallel. The initial metric
/// serves only until the first pair. Needs an <see cref="IFiniteSum{T}"/> with <see cref="IHessianProducts{T}"/>. Unless
/// that is an <see cref="IPartiallySeparable{T}"/>, every partition has all the variables.
/// </summary>
[Component(Slot.Metric, typeof(PartitionedLbfgs<>), "partitioned L-BFGS")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class PartitionedLbfgsAttribute : Attribute
{
    /// <summary>The number of partitions, K. The default is 5.</summary>
    [Setting(5, AtLeast = 1, Option = "Partitions")]
    public int Partitions { get; set; }

    /// <summary>The number of pairs that each keeps. The default is 10.</summary>
    [Setting(10, AtLeast = 1, AtMost = 1000, Option = "Memory")]
    public int Memory { get; set; }

    /// <summary>The relative residual at which conjugate gradients stop. The default is 0.01.</summary>
    [Setting(0.01, Above = 0, Below = 1)]
    public double SolveTolerance { get; set; }
}

/// <summary>The component behind <see cref="PartitionedLbfgsAttribute"/>.</summary>
[Requires(typeof(ISketch), "it measures curvature along a sketch's directions")]
public struct PartitionedLbfgs<T>(int partitions, int memory, double solveTolerance) : ILearningMetric, ICurvatureSource
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private PartitionedHessian<T> _hessian;
    private Buffer<int> _rows;
    private Buffer<T> _weights;
    private Buffer<T> _change;
    private bool _hasLearnt;

    /// <summary>Splits the rows, and finds the variables of each partition.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>, IHessianProducts<T>
    {
        int rows = objective.Rows, count = Math.Min(partitions, rows);
        long sampled = state.BatchRows.IsEmpty ? rows : Math.Min(rows, (long)state.BatchRows.Length * state.Sketch.Period);
        _rows = Shuffle.Create(ref state, rows).Items;
        Shuffle.Draw(ref state.Random, _rows, rows);
        _weights = state.Reserve<T>(((sampled - 1) / count) + 1);
        _change = state.Reserve<T>(state.Dimension);
        _hessian = new PartitionedHessian<T>(ref state, count);
        if (state.TryGetCapability(ref objective, out IPartiallySeparable<T>? separable))
            UseSupports(ref state, separable);
        else
            UseAllVariables(ref state);
    }

    /// <summary>Forgets all pairs.</summary>
    [Hook(Stage.Restart)]
    public void Restart()
    {
        foreach (ref var part in _hessian.Parts.Span)
            part.Clear();

        _hasLearnt = false;
    }

    /// <summary>Gives each partition a pair from a sample of its rows, and leaves the sum of their products in the sketch.</summary>
    [Hook(Stage.Measure)]
    public void Measure<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>, IHessianProducts<T>
    {
        for (int column = 0; column < state.Sketch.Columns; column++)
        {
            Span<T> step = state.Sketch.Direction(column), total = state.Sketch.Product(column);
            Vectors.Multiply<T>(step, _hessian.Shared, 1, total);
            for (int part = 0; part < _hessian.Parts.Length; part++)
            {
                // With weights that add up to 1 the shared part comes once, however the objective adds it.
                var rows = Shuffle.Draw(ref state.Random, RowsOf(part), Math.Min(_weights.Length, RowsOf(part).Length));
                var weights = _weights.Span[..rows.Length];
                weights.Fill((1.0 / rows.Length).To<T>());
                objective.MultiplyHessian(state.SketchPoint, new Batch<T>(rows, weights), step, _change);
                state.CountPasses((double)rows.Length / _rows.Length);
                KeepOwnShare(step, ((double)RowsOf(part).Length / _rows.Length).To<T>());
                Vectors.AddScaled<T>(total, 1, _change);
                state.CountRepairs(_hessian.Parts[part].Add(step, _change) ? 0 : 1);
            }
        }

        _hasLearnt = _hessian.Prepare();
    }

    /// <summary>Writes −B⁻¹·g.</summary>
    [Hook(Stage.Direction)]
    public readonly void Direction<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        if (_hasLearnt)
            _hessian.Descend(state.Gradient, state.Direction, solveTolerance);
        else
            default(IdentityMetric<T>).Direction(ref state, ref initial);
    }

    private readonly void UseSupports(ref SolverState<T> state, IPartiallySeparable<T> objective)
    {
        objective.SharedCurvature(_hessian.Shared);
        for (int part = 0; part < _hessian.Parts.Length; part++)
        {
            objective.Support(RowsOf(part), _change);
            var support = state.Reserve<int>(state.Dimension - _change.Span.Count(T.Zero));
            for (int j = 0, next = 0; j < state.Dimension; j++)
            {
                if (_change[j] != T.Zero)
                    support[next++] = j;
            }

            _hessian.Parts[part] = new CompactHessian<T>(ref state, support, memory);
        }

        state.CountPasses(1);
    }

    /// <summary>Nothing is known to be shared, so each partition learns its share of any penalty.</summary>
    private readonly void UseAllVariables(ref SolverState<T> state)
    {
        _hessian.Shared.Clear();
        var support = state.Reserve<int>(state.Dimension);
        for (int j = 0; j < support.Length; j++)
            support[j] = j;

        foreach (ref var part in _hessian.Parts.Span)
            part = new CompactHessian<T>(ref state, support, memory);
    }

    private readonly Span<int> RowsOf(int part)
    {
        int parts = _hessian.Parts.Length;
        return _rows.Span[Parallelism.Boundary(_rows.Length, part, parts)..Parallelism.Boundary(_rows.Length, part + 1, parts)];
    }

    /// <summary>The penalty stays outside the partitions, or B would be singular on features that none of them covers.</summary>
    private readonly void KeepOwnShare(ReadOnlySpan<T> step, T share)
    {
        Span<T> change = _change, shared = _hessian.Shared;
        for (int j = 0; j < change.Length; j++)
            change[j] = share * (change[j] - (shared[j] * step[j]));
    }
}
