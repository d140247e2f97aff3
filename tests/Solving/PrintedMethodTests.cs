namespace Composable.Tests.Solving;

/// <summary>
/// Whole runs of the papers' declarations, beside the printed algorithms written with dense matrices and given the same batches.
/// So where an experiment differs from a paper, the loop is not the cause.
/// </summary>
public partial class PrintedMethodTests
{
    private const int Rows = 90, Size = 6, BatchSize = CyclicBatches<double>.Size, Steps = 8, Epochs = 4;
    private const int Memory = 3, Period = 3, Parts = 2, GrowingEpochs = 2;
    private const double Step = 0.1, HalvingTime = 10;

    private static readonly Mat Identity = Mat.Build.DenseIdentity(Size);

    private readonly RecordedLogistic _sum = new();
    private readonly List<(Mat S, Mat Y)> _pairs = [];
    private double[] _last = [];

    private SolverOptions Options => new()
    {
        Tolerance = 0,
        MaxIterations = Steps * Epochs,
        PointObserver = (_, point) =>
        {
            _last = point.ToArray();
            return true;
        },
    };

    [Fact]
    public void Block_bfgs_on_previous_directions_is_algorithm_1_of_gower_goldfarb_and_richtarik()
    {
        Prev.Minimize<double, RecordedLogistic>(_sum, new double[Size], new(Options));
        List<Vec> directions = [];
        AssertIsSvrgWith((x, gradient) =>
        {
            if (directions.Count == Period)
            {
                var sketch = Mat.Build.DenseOfColumnVectors(directions);
                _pairs.Add((sketch, _sum.NextHessian(x) * sketch));
                directions.Clear();
            }

            directions.Add(-Metric(_pairs, scale: 1) * gradient);
            return directions[^1];
        });
    }

    [Fact]
    public void Svrg_with_lbfgs_is_the_method_of_moritz_nishihara_and_jordan()
    {
        Moritz.Minimize<double, RecordedLogistic>(_sum, new double[Size], new(Options));
        AssertIsSvrgWith(OnAveragedIterates(AddPair, () => Metric(_pairs, Scale(_pairs))));
    }

    [Fact]
    public void A_growing_anchor_and_a_geometric_average_are_those_of_zhao_haskell_and_tan()
    {
        Growing.Minimize<double, RecordedLogistic>(_sum, new double[Size], new(Options));
        Assert.Equal([10, 30], _sum.Samples.Select(rows => rows.Length));
        AssertIsSvrgWith(OnAveragedIterates(AddPair, () => Metric(_pairs, Scale(_pairs))), beta: 0.5);
    }

    [Fact]
    public void Partitioned_hessians_are_those_of_their_section_6_3()
    {
        Partitioned.Minimize<double, RecordedLogistic>(_sum, new double[Size], new(Options));
        List<(Mat S, Mat Y)>[] parts = [[], []];
        AssertIsSvrgWith(OnAveragedIterates(
            (mean, s) => Array.ForEach(parts, pairs => pairs.Add((s, _sum.NextHessian(mean) * s / Parts))),
            () => parts.Select(pairs => Metric(pairs, Scale(pairs)).Inverse()).Aggregate((a, b) => a + b).Inverse()));
    }

    [Fact]
    public void Online_lbfgs_is_algorithm_2_of_mokhtari_and_ribeiro()
    {
        Olbfgs.Minimize<double, RecordedLogistic>(_sum, new double[Size], new(Options));
        var x = Vec.Build.Dense(Size);
        for (int t = 0; t < Steps * Epochs; t++)
        {
            var gradient = _sum.Gradient(x, BatchOf(t));
            var s = -Step * HalvingTime / (HalvingTime + t) * (Metric(_pairs, t == 0 ? 1 : Scale(_pairs)) * gradient);
            x += s;
            _pairs.Add((s.ToColumnMatrix(), (_sum.Gradient(x, BatchOf(t)) - gradient).ToColumnMatrix()));
        }

        AssertEndedAt(x);
    }

    private static int[] BatchOf(int step) => [.. Enumerable.Range(0, BatchSize).Select(k => CyclicBatches<double>.Row(step, k, Rows))];

    private static Mat Metric(List<(Mat S, Mat Y)> pairs, double scale) =>
        pairs.TakeLast(Memory).Aggregate(scale * Identity, (metric, pair) => Rig.BlockBfgs(metric, pair.S, pair.Y));

    private static double Scale(List<(Mat S, Mat Y)> pairs) =>
        pairs[^1].S.TransposeThisAndMultiply(pairs[^1].Y).Trace() / Math.Pow(pairs[^1].Y.FrobeniusNorm(), 2);

    /// <summary>The direction of a method that learns from the difference of each two windows' means, with H = I before that.</summary>
    private static Func<Vec, Vec, Vec> OnAveragedIterates(Action<Vec, Mat> learn, Func<Mat> metric)
    {
        List<Vec> iterates = [];
        Vec Mean(int windowsBack) => iterates.SkipLast(windowsBack * Period).TakeLast(Period).Aggregate((a, b) => a + b) / Period;
        return (x, gradient) =>
        {
            iterates.Add(x);
            if (iterates.Count < 2 * Period)
                return -gradient;
            if (iterates.Count % Period == 0)
                learn(Mean(0), (Mean(0) - Mean(1)).ToColumnMatrix());

            return -metric() * gradient;
        };
    }

    private void AddPair(Vec mean, Mat s) => _pairs.Add((s, _sum.NextHessian(mean) * s));

    /// <summary>An epoch ends at the mean of its iterates with the weights β^(m − t), which for β = 0 is the last.</summary>
    private void AssertIsSvrgWith(Func<Vec, Vec, Vec> direction, double beta = 0)
    {
        var anchor = Vec.Build.Dense(Size);
        for (int epoch = 0; epoch < Epochs; epoch++)
        {
            var anchorGradient = _sum.Gradient(anchor, _sum.Samples.ElementAtOrDefault(epoch) ?? [.. Enumerable.Range(0, Rows)]);
            Vec x = anchor, weighted = Vec.Build.Dense(Size);
            double weights = 0;
            for (int t = 0; t < Steps; t++)
            {
                int[] batch = BatchOf((epoch * Steps) + t);
                x += Step * direction(x, _sum.Gradient(x, batch) - _sum.Gradient(anchor, batch) + anchorGradient);
                weighted = (beta * weighted) + x;
                weights = (beta * weights) + 1;
            }

            anchor = weighted / weights;
        }

        Assert.Empty(_sum.HessianBatches);
        AssertEndedAt(anchor);
    }

    private void AssertEndedAt(Vec expected) => Near.Equal(expected.ToColumnMatrix(), Rig.Columns(_last, Size), 1e-6);

    [Solver, Svrg(BatchSize = BatchSize, EpochLength = Steps), CyclicBatches, PreviousDirectionsSketch(Size = Period)]
    [HessianProducts(ShareBatch = true), IdentityInitialMetric, BlockLbfgs(Memory = Memory), ConstantStep(Size = Step)]
    private static partial class Prev;

    [Solver, Svrg(BatchSize = BatchSize, EpochLength = Steps), CyclicBatches, AveragedIteratesSketch(Period = Period)]
    [HessianProducts(BatchSize = Period * BatchSize), ScaledInitialMetric, Lbfgs(Memory = Memory), ConstantStep(Size = Step)]
    private static partial class Moritz;

    [Solver, GrowingSvrg(BatchSize = BatchSize, EpochLength = Steps, Epochs = GrowingEpochs), CyclicBatches, GeometricAverage]
    [AveragedIteratesSketch(Period = Period), HessianProducts(BatchSize = Period * BatchSize), ScaledInitialMetric]
    [Lbfgs(Memory = Memory), ConstantStep(Size = Step)]
    private static partial class Growing;

    [Solver, Svrg(BatchSize = BatchSize, EpochLength = Steps), CyclicBatches, AveragedIteratesSketch(Period = Period)]
    [IdentityInitialMetric, PartitionedLbfgs(Partitions = Parts, Memory = Memory, SolveTolerance = 1e-12), ConstantStep(Size = Step)]
    private static partial class Partitioned;

    [Solver, Minibatch(BatchSize = BatchSize, EpochLength = Steps), CyclicBatches, SecantSketch, ScaledInitialMetric]
    [Lbfgs(Memory = Memory), DecayingStep(Initial = Step, HalvingTime = HalvingTime)]
    private static partial class Olbfgs;

    /// <summary>A logistic loss that notes the rows which a run draws for itself. Its gradients are shorter than 1, so γ starts at 1.</summary>
    private sealed class RecordedLogistic : IFiniteSum<double>, IHessianProducts<double>
    {
        private const double L2 = 0.05;

        private readonly Mat _signedRows = (0.7 * Rig.Gaussian(PrintedMethodTests.Rows, Size, seed: 1)) + 0.2;

        public int Rows => _signedRows.RowCount;

        public int Dimension => Size;

        public List<int[]> Samples { get; } = [];

        public Queue<int[]> HessianBatches { get; } = [];

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) => Evaluate(point, default, gradient);

        public double Evaluate(ReadOnlySpan<double> point, Batch<double> batch, Span<double> gradient)
        {
            int[] rows = RowsOf(batch);
            if (!batch.IsWhole && rows.Length != BatchSize)
                Samples.Add(rows);

            var x = Vec.Build.Dense(point.ToArray());
            Gradient(x, rows).ToArray().CopyTo(gradient);
            return rows.Average(row => Math.Log(1 + Math.Exp(-(_signedRows.Row(row) * x)))) + (0.5 * L2 * (x * x));
        }

        public void MultiplyHessian(ReadOnlySpan<double> point, Batch<double> batch, ReadOnlySpan<double> directions, Span<double> products)
        {
            HessianBatches.Enqueue(RowsOf(batch));
            (Hessian(Vec.Build.Dense(point.ToArray()), RowsOf(batch)) * Rig.Columns(directions, Size)).ToColumnMajorArray().CopyTo(products);
        }

        public Vec Gradient(Vec x, int[] rows) =>
            rows.Select(_signedRows.Row).Aggregate(L2 * x, (sum, a) => sum - (a / (1 + Math.Exp(a * x)) / rows.Length));

        public Mat NextHessian(Vec x) => Hessian(x, HessianBatches.Dequeue());

        private Mat Hessian(Vec x, int[] rows) => rows.Select(_signedRows.Row)
            .Aggregate(L2 * Identity, (sum, a) => sum + (a.OuterProduct(a) / (2 + (2 * Math.Cosh(a * x))) / rows.Length));

        private int[] RowsOf(Batch<double> batch) => batch.IsWhole ? [.. Enumerable.Range(0, Rows)] : batch.Rows.ToArray();
    }
}

[Component(Slot.Sampling, typeof(CyclicBatches<>), "in turn")]
[AttributeUsage(AttributeTargets.Class)]
internal sealed class CyclicBatchesAttribute : Attribute;

/// <summary>Batches that a reference can work out from the step's number.</summary>
internal struct CyclicBatches<T> : ISampling
    where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
{
    public const int Size = 13;

    private long _steps;

    public static int Row(long step, int place, int rows) => (int)(((step * Size) + place) % rows);

    [Hook(Stage.Sample)]
    public void Sample(ref SolverState<T> state)
    {
        for (int k = 0; k < Size; k++)
            state.BatchRows[k] = Row(_steps, k, state.Rows);

        _steps++;
        state.BatchWeights.Fill(T.One / T.CreateChecked(Size));
    }
}
