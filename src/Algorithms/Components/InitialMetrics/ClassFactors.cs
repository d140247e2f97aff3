namespace Composable;

/// <summary>
/// For a softmax: H₀ inverts each class's own block of a sketched Hessian, and is centred across the classes, since moving all
/// of them alike changes no probability. With K classes and d features it holds K·d² numbers. Needs an
/// <see cref="IClassSketches{T}"/>. A heuristic.
/// </summary>
[Component(Slot.InitialMetric, typeof(ClassFactors<>), "a sketched Hessian for each class")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ClassFactorsAttribute : HessianSketchAttribute;

/// <summary>The component behind <see cref="ClassFactorsAttribute"/>.</summary>
[Requires(typeof(ILearningMetric), "it leaves the coupling of the classes for the metric to learn")]
public struct ClassFactors<T>(int rows, int period) : IInitialMetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>A class's curvature lies on the few rows near its border, so this many for each feature are enough.</summary>
    private const int RowsPerFeature = 2;

    /// <summary>Fewer rows give a poor block even for a few features.</summary>
    private const int LeastRows = 1000;

    private IClassSketches<T>? _source;
    private Buffer<double> _blocks;
    private Buffer<double> _spares;
    private Buffer<T> _shift;
    private Buffer<T> _mean;
    private long _nextEpoch;
    private double _shiftScale;

    private readonly int Width => _mean.Length;

    private readonly int Classes => _spares.Length / Width;

    /// <summary>Takes room for the blocks.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IClassSketches<T>
    {
        if (objective.Outputs == 1 || Placement.Of(ref state, ref objective) != RowPlacement.Memory)
            throw new NotSupportedException("[ClassFactors] needs several classes, and rows in this process's memory. Use [DiagonalInitialMetric].");

        state.TryGetCapability(ref objective, out _source);
        int width = state.Dimension / objective.Outputs;
        _blocks = state.Reserve<double>((long)state.Dimension * width);
        _spares = state.Reserve<double>(state.Dimension);
        _shift = state.Reserve<T>(width);
        _mean = state.Reserve<T>(width);
    }

    /// <summary>Has the next epoch sketch afresh.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _nextEpoch = 0;

    /// <summary>Sketches the blocks again. The wait is the period plus the epochs so far, since they change ever less.</summary>
    [Hook(Stage.Prepare)]
    public void Refresh(ref SolverState<T> state)
    {
        if (state.Epochs < _nextEpoch)
            return;

        _nextEpoch = period + (2 * state.Epochs);
        int wanted = rows > 0 ? rows : Math.Max(LeastRows, RowsPerFeature * Width);
        state.CountPasses(_source!.SketchClasses(state.Point, wanted, ref state.Random, _blocks));

        // Only the penalty curves along a shift of all classes. A tiny one must not blow up the rounding errors there.
        _shiftScale = _source.L2 > 0 ? 1 / (_source.L2 + (Math.Sqrt(Precision<T>.Epsilon) * LargestCurvature())) : 0;
        Parallelism.For(Classes, new Factoring(this));
    }

    /// <inheritdoc/>
    public readonly void Apply(Span<T> vector)
    {
        Centre(vector, _shift);
        Parallelism.For(Classes, new Solving(this, vector));
        Centre(vector, _mean);
        int features = Width - (_source!.HasIntercept ? 1 : 0);
        for (int k = 0; k < Classes; k++)
            Vectors.AddScaled<T>(vector.Slice(k * Width, features), _shiftScale, _shift.Span[..features]);
    }

    private readonly FactoredHessian<T> Block(int k) => new(_blocks.Row(k, Width * Width), _spares.Row(k, Width));

    private readonly double LargestCurvature()
    {
        double largest = 0;
        for (int j = 0; j < _spares.Length; j++)
            largest = double.MaxNumber(largest, _blocks[(j * Width) + (j % Width)]);

        return largest;
    }

    /// <summary>Takes the mean of the classes' parts away from each.</summary>
    private readonly void Centre(Span<T> vector, Span<T> mean)
    {
        mean.Clear();
        for (int k = 0; k < Classes; k++)
            Vectors.AddScaled<T>(mean, 1.0 / Classes, vector.Slice(k * Width, Width));
        for (int k = 0; k < Classes; k++)
            Vectors.AddScaled<T>(vector.Slice(k * Width, Width), -1, mean);
    }

    private readonly struct Factoring(ClassFactors<T> owner) : IChunkedWork
    {
        public void Run(int chunk) => owner.Block(chunk).FactorSketch();
    }

    private readonly ref struct Solving(ClassFactors<T> owner, Span<T> vector) : IChunkedWork
    {
        private readonly Span<T> _vector = vector;

        public void Run(int chunk) => owner.Block(chunk).Apply(_vector.Slice(chunk * owner.Width, owner.Width));
    }
}
