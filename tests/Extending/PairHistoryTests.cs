namespace Composable.Tests.Extending;

public sealed class PairHistoryTests : IDisposable
{
    private const int Size = 6, Capacity = 3;

    private static readonly Mat Steps = Rig.Gaussian(Size, 5, 1);
    private static readonly Mat Changes = Rig.PositiveDefinite(Size, 2) * Steps;

    private SolverState<double> _state = Rig.State(Size);
    private PairHistory<double> _history;

    public PairHistoryTests() => _history = new PairHistory<double>(ref _state, Capacity, Size);

    public void Dispose() => _state.Dispose();

    [Theory]
    [InlineData(0, 0)]
    [InlineData(2, 0)]
    [InlineData(5, 0)]
    [InlineData(5, 2)]
    [InlineData(4, 3)]
    public void The_direction_is_that_of_dense_updates_with_the_pairs_that_are_left(int added, int dropped)
    {
        Add(added);
        _history.DropOldest(dropped);

        int first = Math.Max(0, added - Capacity) + dropped;
        Assert.Equal(added - first, _history.Count);
        var metric = Half.Scale * Mat.Build.DenseIdentity(Size);
        for (int pair = first; pair < added; pair++)
        {
            Vec step = Steps.Column(pair), change = Changes.Column(pair);
            Assert.Equal(step, _history.Step(pair - first).ToVec());
            Assert.Equal(change, _history.Change(pair - first).ToVec());
            Near.Equal(1 / (step * change), _history.InverseCurvature(pair - first), 1e-12);
            metric = Rig.BlockBfgs(metric, step.ToColumnMatrix(), change.ToColumnMatrix());
        }

        var initial = default(Half);
        Near.Equal(-metric, Rig.MatrixOf(Size, vector => _history.Descend(vector.ToArray(), vector, ref initial)));
        Near.Equal(-metric, Rig.MatrixOf(Size, vector => _history.Descend<Declared, Half>(vector.ToArray(), vector, ref initial)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_pair_without_usable_curvature_pushes_none_out(double curvature)
    {
        Add(Capacity);
        Assert.False(_history.TryAdd(Steps.Column(4).ToArray(), (curvature * Steps.Column(4)).ToArray()));
        Assert.Equal(Capacity, _history.Count);
        Assert.Equal(Steps.Column(0), _history.Step(0).ToVec());
    }

    [Fact]
    public void Wrong_sizes_and_pairs_that_are_not_held_are_refused()
    {
        Add(1);
        Assert.Throws<ArgumentOutOfRangeException>(() => new PairHistory<double>(ref _state, 0, Size));
        Assert.Throws<ArgumentOutOfRangeException>(() => _history.TryAdd([1], [1]));
        Assert.Throws<ArgumentOutOfRangeException>(() => _history.DropOldest(2));
        Assert.Throws<ArgumentOutOfRangeException>(() => _history.InverseCurvature(1));
        _history.Clear();
        Assert.Throws<ArgumentOutOfRangeException>(() => _history.InverseCurvature(0));
    }

    private void Add(int pairs)
    {
        for (int pair = 0; pair < pairs; pair++)
            Assert.True(_history.TryAdd(Steps.Column(pair).ToArray(), Changes.Column(pair).ToArray()));
    }

    private readonly struct Half : IInitialMetric<double>
    {
        public const double Scale = 0.5;

        public void Apply(Span<double> vector) => Vectors.Scale<double>(vector, Scale, vector);
    }

    private readonly struct Declared : IDimension
    {
        public static int Length => Size;
    }
}
