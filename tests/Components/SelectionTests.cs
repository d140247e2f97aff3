namespace Composable.Tests.Components;

public class SelectionTests
{
    private const int Steps = 4;

    private SolverState<double> _state = Rig.State(Steps);

    [Theory]
    [InlineData(0.5)]
    [InlineData(1e-300)]
    [InlineData(0.999999)]
    public void The_geometric_average_has_the_papers_weights_in_every_epoch(double beta)
    {
        var selection = new GeometricAverage<double>(beta);
        selection.Initialize(ref _state);
        for (int epoch = 0; epoch < 2; epoch++)
            Near.Equal(Weights(beta), Epoch(() => selection.Track(ref _state), () => selection.Select(ref _state)).ToArray());
    }

    [Fact]
    public void The_other_selections_have_the_papers_weights()
    {
        var (average, uniform, geometric) = (default(UniformAverage<double>), default(UniformSample<double>), new GeometricSample<double>(0.5));
        average.Initialize(ref _state);
        uniform.Initialize(ref _state);
        geometric.Initialize(ref _state);
        double[] Mean(Action track, Action select) => (Enumerable.Range(0, 20_000).Select(_ => Epoch(track, select)).Aggregate((a, b) => a + b) / 20_000).ToArray();
        Near.Equal(Weights(1), Epoch(() => average.Track(ref _state), () => average.Select(ref _state)).ToArray());
        Near.Equal(Weights(1), Mean(() => uniform.Track(ref _state), () => uniform.Select(ref _state)), 0.03);
        Near.Equal(Weights(0.5), Mean(() => geometric.Track(ref _state), () => geometric.Select(ref _state)), 0.03);
    }

    private static Vec Weights(double beta) => Vec.Build.Dense(Steps, t => Math.Pow(beta, Steps - 1 - t)).Normalize(1);

    /// <summary>Iterate t is the unit vector t, so the selected point lists the weights.</summary>
    private Vec Epoch(Action track, Action select)
    {
        _state.Accept();
        for (int step = 0; step < Steps; step++)
        {
            _state.BeginStep();
            _state.Point.Clear();
            _state.Point[step] = 1;
            track();
        }

        select();
        return _state.Point.ToVec();
    }
}
