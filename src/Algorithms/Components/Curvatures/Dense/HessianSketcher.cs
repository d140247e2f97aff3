namespace Composable;

/// <summary>Sketches a dense Hessian when one is due: by the objective's own sketch if it has one, and else from its products.</summary>
internal struct HessianSketcher<T>(int rows, int period)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The Hessian, its factor, and the objective's own sums or a balanced copy.</summary>
    private const int Matrices = 3;

    private SketchSchedule _schedule = new(period);
    private ProbedHessian<T> _probed;
    private IHessianSketch<T>? _own;
    private bool _hasSource;

    /// <summary>Refuses a problem whose Hessian does not fit, and names the component to use in its place.</summary>
    public static void CheckRoom(ref SolverState<T> state, string alternative)
    {
        if (state.CanAllocate<double>(FactoredHessian<T>.Length(state.Dimension), Matrices))
            return;

        throw new InsufficientMemoryException(
            $"A sketched Hessian for {state.Dimension} variables does not fit in memory. Use {alternative}.");
    }

    public void Expire() => _schedule.Expire();

    /// <summary>Writes at least the upper triangle of a positive semidefinite matrix and returns true, or else leaves it alone.</summary>
    public bool TrySketch<TObjective>(ref SolverState<T> state, ref TObjective objective, scoped Span<double> matrix)
        where TObjective : IObjective<T>
    {
        // The callers' Initialize hooks are released API and take no objective, so the source is chosen at the first sketch.
        if (!_hasSource && !state.TryGetCapability(ref objective, out _own))
            _probed = new ProbedHessian<T>(ref state, CurvatureProbe<T>.For(ref state, ref objective), rows);

        _hasSource = true;
        if (!_schedule.IsDue(ref state, canAfford: _own is not null || _probed.IsPaidFor(ref state)))
            return false;

        if (_own is null)
            _probed.Sketch(ref state, matrix);
        else
            state.CountPasses(_own.SketchHessian(state.Point, state.Sample, OwnRows(ref state), ref state.Random, matrix));

        return true;
    }

    private readonly int OwnRows(ref SolverState<T> state)
    {
        int available = state.IsEstimate ? state.Sample.Rows.Length : (_own as IFiniteSum<T>)?.Rows ?? 0;
        return rows > 0 ? rows : SketchSchedule.DefaultRows(available, state.Dimension);
    }
}
