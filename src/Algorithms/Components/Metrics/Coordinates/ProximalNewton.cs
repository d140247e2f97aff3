using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// For an L1 penalty or bounds: the direction minimises a quadratic model together with them (Lee, Sun and Saunders
/// 2014). The model is a sketched Hessian with BFGS updates between sketches. It holds 2d² numbers. The sketch is that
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

    private HessianSketcher<T> _sketcher = new(rows, period);
    private LassoModel<T> _model;
    private Buffer<double> _pair;

    /// <summary>Takes room for the model, or refuses one that does not fit.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state)
    {
        HessianSketcher<T>.CheckRoom(ref state, "[Lbfgs]");
        _model = new LassoModel<T>(ref state);
        _pair = state.Reserve<double>(3L * state.Dimension);
    }

    /// <summary>Has the next epoch sketch afresh.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _sketcher.Expire();

    /// <summary>Sketches the Hessian again when it is likely to have changed.</summary>
    [Hook(Stage.Prepare)]
    public void Refresh<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        var hessian = _model.Hessian;
        if (!_sketcher.TrySketch(ref state, ref objective, hessian))
            return;

        int size = state.Dimension;
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < i; j++)
                hessian[(i * size) + j] = hessian[(j * size) + i];
        }
    }

    /// <summary>B ← B + yyᵀ/sᵀy − BssᵀB/sᵀBs for each pair.</summary>
    [Hook(Stage.Learn)]
    public readonly void Learn(ref SolverState<T> state)
    {
        int size = state.Dimension;
        Span<double> step = _pair.Row(0, size), change = _pair.Row(1, size), predicted = _pair.Row(2, size);
        for (int column = 0; column < state.Sketch.Columns; column++)
        {
            TensorPrimitives.ConvertTruncating<T, double>(state.Sketch.Direction(column), step);
            TensorPrimitives.ConvertTruncating<T, double>(state.Sketch.Product(column), change);
            _model.Multiply(step, predicted);
            double measured = Vectors.Dot<double>(step, change);
            double expected = Vectors.Dot<double>(step, predicted);
            bool isUsable = double.IsNormal(measured) && measured > 0 && expected > LeastExpectedShare * measured;
            if (!isUsable)
            {
                state.CountRepairs(1);
                continue;
            }

            for (int i = 0; i < size; i++)
            {
                Vectors.AddScaled<double>(_model.Hessian.Slice(i * size, size), change[i] / measured, change);
                Vectors.AddScaled<double>(_model.Hessian.Slice(i * size, size), -predicted[i] / expected, predicted);
            }
        }
    }

    /// <summary>Writes the step to the model's minimum.</summary>
    [Hook(Stage.Direction)]
    public readonly void Direction(ref SolverState<T> state) => _model.Minimize(ref state);
}
