namespace Composable;

/// <summary>
/// For an L1 penalty or bounds: the direction minimises a quadratic model together with them (Lee, Sun and Saunders
/// 2014). The model is a sketched Hessian with BFGS updates between sketches. It holds up to 4d² numbers. The sketch is that
/// of <see cref="SketchedHessianAttribute"/>.
/// </summary>
[Component(Slot.Metric, typeof(ProximalNewton<>), "proximal Newton on a sketched Hessian")]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ProximalNewtonAttribute : HessianSketchAttribute;

/// <summary>The component behind <see cref="ProximalNewtonAttribute"/>.</summary>
[Requires(typeof(IExactEstimator), "its direction is worth its cost only on an exact gradient")]
[Requires(typeof(ICurvatureSource), "it learns from pairs")]
public struct ProximalNewton<T>(int rows, int period) : ISketchUser, IConstrainedMetric
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The update divides by sᵀBs, so a pair is skipped where that is below this share of sᵀy.</summary>
    private const double LeastExpectedShare = 1e-6;

    /// <summary>A round may factor a matrix, and an inexact direction still descends. Far from the optimum the model is rough anyway.</summary>
    private const int MostRounds = 80, MostRoundsWhileFar = 8;

    /// <summary>The optimum is far while a step gains more than this share of the objective.</summary>
    private const double FarShare = 1e-2;

    /// <summary>The model is solved well enough once two rounds add no more than this share to the gain.</summary>
    private const double LeastGainShare = 0.01;

    private HessianSketcher<T> _sketcher = new(rows, period);
    private CoordinateModel<T, DenseFactor<T>> _model;
    private Buffer<double> _sketch;
    private Buffer<T> _predicted;

    /// <summary>Takes room for the model, or refuses one that does not fit.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        HessianSketcher<T>.CheckRoom(ref state, "[Lbfgs]");
        int size = state.Dimension;
        _sketch = state.Reserve<double>((long)size * size);
        _predicted = state.Reserve<T>(size);
        _model = new(ref state, new(state.Reserve<T>(_sketch.Length), state.Reserve<T>(size)), size, mayBeSingular: true, isDirect: true);
    }

    /// <summary>Has the next epoch sketch afresh.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _sketcher.Expire();

    /// <summary>Sketches the Hessian again when it is likely to have changed.</summary>
    [Hook(Stage.Prepare)]
    public void Refresh<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (!_sketcher.TrySketch(ref state, ref objective, _sketch))
            return;

        int size = state.Dimension;
        var hessian = _model.Factor.Matrix;
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                hessian[(i * size) + j] = _sketch[(Math.Min(i, j) * size) + Math.Max(i, j)].To<T>();
        }
    }

    /// <summary>B ← B + yyᵀ/sᵀy − BssᵀB/sᵀBs for each pair.</summary>
    [Hook(Stage.Learn)]
    public readonly void Learn(ref SolverState<T> state)
    {
        var shape = (state.Dimension, 1, state.Dimension);
        for (int column = 0; column < state.Sketch.Columns; column++)
        {
            ReadOnlySpan<T> step = state.Sketch.Direction(column), change = state.Sketch.Product(column);
            step.CopyTo(_predicted);
            double expected = _model.Factor.Scale(_predicted), measured = Vectors.Dot(step, change);
            if (!PairCurvature<T>.IsUsable(measured) || !(expected > LeastExpectedShare * measured))
            {
                state.CountRepairs(1);
                continue;
            }

            Matrices.AddProduct(change, change, _model.Factor.Matrix, shape, 1 / measured);
            Matrices.AddProduct<T>(_predicted, _predicted, _model.Factor.Matrix, shape, -1 / expected);
        }
    }

    /// <summary>Writes the step to the model's minimum.</summary>
    [Hook(Stage.Direction)]
    public void Direction(ref SolverState<T> state)
    {
        SetUp(ref state);
        int rounds = state.Decrease > FarShare * Math.Abs(state.AnchorValue) ? MostRoundsWhileFar : MostRounds;
        double total = 0, last = 0;
        for (int round = 0; round < rounds && !state.IsSpent; round++)
        {
            double gain = _model.Improve(ref state);
            total += gain;
            if (gain + last <= LeastGainShare * total)
                break;

            last = gain;
        }

        _model.WriteDirection(ref state);
    }

    /// <summary>Puts the variables at the anchor. One without curvature gets the most that any has.</summary>
    private void SetUp(ref SolverState<T> state)
    {
        int size = state.Dimension;
        var hessian = _model.Factor.Matrix;
        T stiffest = T.Zero;
        for (int j = 0; j < size; j++)
            stiffest = T.MaxNumber(stiffest, hessian[j * (size + 1)]);

        _model.Begin(size);
        for (int j = 0; j < size; j++)
        {
            ref T curvature = ref hessian[j * (size + 1)];
            if (!PairCurvature<T>.IsUsable(curvature.ToDouble()))
                curvature = T.IsNormal(stiffest) ? stiffest : T.One;

            _model.Variables[j] = Coordinate.AtAnchor(ref state, j, diagonal: 0) with { Curvature = curvature.ToDouble() };
        }
    }
}
