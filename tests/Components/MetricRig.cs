namespace Composable.Tests.Components;

/// <summary>Feeds sketches to a metric with H₀ = I, and reads its matrix back.</summary>
internal sealed class MetricRig
{
    private const int Size = 7;

    private readonly Hook _learn;
    private readonly Hook _direction;
    private SolverState<double> _state = Rig.State(Size);

    private MetricRig(Hook initialize, Hook learn, Hook direction)
    {
        (_learn, _direction) = (learn, direction);
        _state.UseSketch(4);
        initialize(ref _state);
    }

    private delegate void Hook(ref SolverState<double> state);

    public long Repairs => _state.Finish("").Repairs;

    public static MetricRig Lbfgs(int memory)
    {
        var (metric, initial) = (new Lbfgs<double>(memory), default(IdentityInitialMetric<double>));
        return new((ref s) => metric.Initialize(ref s), (ref s) => metric.Learn(ref s), (ref s) => metric.Direction(ref s, ref initial));
    }

    public static MetricRig BlockLbfgs(int memory)
    {
        var (metric, initial) = (new BlockLbfgs<double>(memory), default(IdentityInitialMetric<double>));
        return new((ref s) => metric.Initialize(ref s), (ref s) => metric.Learn(ref s), (ref s) => metric.Direction(ref s, ref initial));
    }

    public MetricRig Learn(IEnumerable<(Mat Directions, Mat Products)> sketches)
    {
        foreach (var (directions, products) in sketches)
        {
            Rig.SetSketch(ref _state, directions, products);
            _learn(ref _state);
        }

        return this;
    }

    public Mat Matrix() => -Rig.MatrixOf(Size, column =>
    {
        column.CopyTo(_state.Gradient);
        _direction(ref _state);
        _state.Direction.CopyTo(column);
    });
}
