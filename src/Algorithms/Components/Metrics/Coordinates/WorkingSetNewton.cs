using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// Proximal Newton for a linear model with an L1 penalty or bounds and many features (after Yuan, Ho and Lin 2012). The
/// direction minimises the exact quadratic model by coordinate descent, on the variables that are free or nearly so. The
/// gradient's one sweep checks all the others. Needs an <see cref="ILinearColumns{T}"/> with one output and rows in memory.
/// </summary>
[Component(Slot.Metric, typeof(WorkingSetNewton<>), "proximal Newton on a working set of columns")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class WorkingSetNewtonAttribute : Attribute;

/// <summary>The component behind <see cref="WorkingSetNewtonAttribute"/>.</summary>
[Requires(typeof(IExactEstimator), "its direction is worth its cost only on an exact gradient")]
public struct WorkingSetNewton<T> : IConstrainedMetric
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The model is solved well enough once a round adds no more than this share to the gain.</summary>
    private const double RoughShare = 0.25;

    /// <summary>While rounds cost less than a pass over the data, they go on to this share.</summary>
    private const double FineShare = 1e-14;

    /// <summary>Only a nearly singular model needs more rounds, and its minimum is too far away to be trusted.</summary>
    private const int MostRounds = 200;

    /// <summary>Exact steps end in a few rounds, so they get this many passes' work to save another pass.</summary>
    private const double PassesOfExactSteps = 8;

    /// <summary>
    /// No row counts for less than a share of the greatest curvature, so that a flat stretch of the loss does not look endless.
    /// It is the share by which the last step lowered the objective, within this range.
    /// </summary>
    private const double LeastCurvatureShare = 1e-9, MostCurvatureShare = 0.02;

    /// <summary>Columns differ widely in length, so their curvatures are found in many chunks.</summary>
    private const int MostChunks = 16;

    /// <summary>Fewer multiply-adds than this do not repay handing a chunk to another thread.</summary>
    private const double LeastWorkInChunk = 50_000;

    private ILinearColumns<T>? _columns;
    private CoordinateModel<T, ColumnFactor<T>> _model;
    private WorkingSet<T> _set;
    private double _passCost;

    /// <summary>Takes room for the model, or refuses an objective whose columns cannot be read.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : ILinearColumns<T>
    {
        _columns = Placement.SingleRows<T, TObjective, ILinearColumns<T>>(ref state, ref objective)
            ?? throw new NotSupportedException("[WorkingSetNewton] needs one output, and rows in this process's memory. Use [Lbfgs].");
        var factor = new ColumnFactor<T>(_columns, state.Reserve<T>(objective.Rows));
        _model = new(ref state, factor, state.Dimension, mayBeSingular: true);
        _set = new WorkingSet<T>(ref state);
        _passCost = objective.Rows * ProbeCost.RowCostOf(ref state, ref objective);
    }

    /// <summary>Writes the step to the model's minimum.</summary>
    [Hook(Stage.Direction)]
    public void Direction(ref SolverState<T> state)
    {
        TakeCurvatures(ref state);
        SetUp(ref state, _set.Choose(ref state, _columns!.Rows, _columns.L2 > 0));
        Solve(ref state);
        _model.WriteDirection(ref state);
    }

    private readonly void TakeCurvatures(ref SolverState<T> state)
    {
        var curvatures = _model.Factor.Curvatures;
        _columns!.RowCurvatures(state.Anchor, curvatures);
        state.CountPasses(1);

        double progress = double.MinNumber(1, state.Decrease / Math.Abs(state.AnchorValue));
        double share = Math.Clamp(progress, LeastCurvatureShare, MostCurvatureShare);

        // Where no row curves at all, any scale will do for the line search to correct.
        double greatest = TensorPrimitives.Max<T>(curvatures).ToDouble();
        double least = greatest > 0 ? share * greatest : 1.0 / curvatures.Length;
        TensorPrimitives.Max(curvatures, least.To<T>(), curvatures);
    }

    private void SetUp(ref SolverState<T> state, ReadOnlySpan<int> chosen)
    {
        _model.Begin(chosen.Length);
        int intercept = _columns!.HasIntercept ? state.Dimension - 1 : -1;
        double work = 0;
        for (int k = 0; k < chosen.Length; k++)
        {
            int j = chosen[k];
            work += _columns.ColumnCost(j);
            _model.Variables[k] = Coordinate.AtAnchor(ref state, j, diagonal: j == intercept ? 0 : _columns.L2);
        }

        int chunks = (int)Math.Clamp(work / LeastWorkInChunk, 1, MostChunks);
        Parallelism.For(chunks, new Measuring(_columns, _model.Factor.Curvatures, _model.Variables, chunks));
    }

    private void Solve(ref SolverState<T> state)
    {
        double total = 0;
        for (int round = 0; round < MostRounds && !state.IsSpent; round++)
        {
            double before = _model.Work, gain = _model.Improve(ref state);
            state.CountPasses((_model.Work - before) / _passCost);
            total += gain;
            bool isCheap = _model.Work < _passCost * (_model.IsDirect ? PassesOfExactSteps : 1);
            if (gain > (isCheap ? FineShare : RoughShare) * total)
                continue;
            if (_model.WasSweepFull || !isCheap)
                break;

            _model.RestoreAll();
        }
    }

    private readonly ref struct Measuring(ILinearColumns<T> columns, ReadOnlySpan<T> curvatures, Span<Coordinate> variables, int chunks)
        : IChunkedWork
    {
        private readonly ReadOnlySpan<T> _curvatures = curvatures;
        private readonly Span<Coordinate> _variables = variables;

        public void Run(int chunk)
        {
            int end = Parallelism.Boundary(_variables.Length, chunk + 1, chunks);
            foreach (ref var variable in _variables[Parallelism.Boundary(_variables.Length, chunk, chunks)..end])
            {
                double curvature = variable.Diagonal + columns.ColumnSquares(variable.Line, _curvatures).ToDouble();
                variable.Curvature = double.IsNormal(curvature) ? curvature : Precision<T>.Epsilon;
            }
        }
    }
}
