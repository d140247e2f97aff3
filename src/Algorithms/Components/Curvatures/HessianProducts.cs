using System.Diagnostics.CodeAnalysis;

namespace Composable;

/// <summary>Measures curvature with the objective's own Hessian products. Needs an <see cref="IHessianProducts{T}"/>.</summary>
[Component(Slot.Curvature, typeof(HessianProducts<>), "Hessian products", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
[SuppressMessage("Composable", "CMP014", Justification = "It holds only room for a batch, which is drawn anew for each sketch.")]
public sealed class HessianProductsAttribute : CurvatureAttribute;

/// <summary>The component behind <see cref="HessianProductsAttribute"/>.</summary>
[Requires(typeof(ISketch), "it measures curvature along a sketch's directions")]
[Conflicts(typeof(ICurvatureSource), "that one measures curvature itself")]
public struct HessianProducts<T>(int batchSize, bool shareBatch) : ICurvatureSource
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private HessianBatch<T> _batch;

    /// <summary>Sizes the Hessian batch.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state) => _batch = new HessianBatch<T>(ref state, batchSize, shareBatch);

    /// <summary>Y = ∇²f_T·D.</summary>
    [Hook(Stage.Measure)]
    public readonly void Measure<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IHessianProducts<T>
    {
        if (_batch.IsSkipped)
            return;

        var batch = _batch.Next(ref state);
        objective.MultiplyHessian(state.SketchPoint, batch, state.Sketch.Directions, state.Sketch.Products);
        state.Count(batch);
    }
}
