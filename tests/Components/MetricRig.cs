namespace Composable.Tests.Components;

/// <summary>Feeds sketches to a metric with H₀ = I, and reads its matrix back.</summary>
internal sealed class MetricRig
{
    private const int Size = 7;

    private static IdentityInitialMetric<double> _initial;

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
        var metric = new Lbfgs<double, AnyDimension>(memory);
        return new((ref s) => metric.Initialize(ref s), (ref s) => metric.Learn(ref s), (ref s) => metric.Direction(ref s, ref _initial));
    }

    public static MetricRig BlockLbfgs(int memory)
    {
        var metric = new BlockLbfgs<double>(memory);
        return new((ref s) => metric.Initialize(ref s), (ref s) => metric.Learn(ref s), (ref s) => metric.Direction(ref s, ref _initial));
    }

    public static MetricRig BlockBfgs()
    {
        var metric = default(BlockBfgs<double>);
        return new((ref s) => metric.Initialize(ref s), (ref s) => metric.Learn(ref s, ref _initial), (ref s) => metric.Direction(ref s, ref _initial));
    }

    public static MetricRig Accelerated(double mu, double nu)
    {
        var metric = new AcceleratedBfgs<double>(mu, nu);
        return new((ref s) => metric.Initialize(ref s), (ref s) => metric.Learn(ref s, ref _initial), (ref s) => metric.Direction(ref s, ref _initial));
    }

    public static MetricRig Regularized(double delta, double gamma)
    {
        var (metric, objective) = (new RegularizedBfgs<double>(delta, gamma), new FunctionObjective<double>(Functions.Quartic, Size));
        return new((ref s) => metric.Initialize(ref s, ref objective), (ref s) => metric.Learn(ref s, ref _initial), (ref s) => metric.Direction(ref s, ref _initial));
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
