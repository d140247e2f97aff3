using System.Diagnostics.CodeAnalysis;

namespace Composable;

/// <summary>
/// Measures curvature without Hessian products, as (∇f(x + h·s) − ∇f(x))/h on one batch. It costs a gradient for each
/// column and one more, and is good to about half the digits.
/// </summary>
[Component(Slot.Curvature, typeof(GradientDifferences<>), "differences of gradients", Online = true)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
[SuppressMessage("Composable", "CMP014", Justification = "It holds only the objective and scratch memory.")]
public sealed class GradientDifferencesAttribute : CurvatureAttribute;

/// <summary>The component behind <see cref="GradientDifferencesAttribute"/>.</summary>
[Requires(typeof(ISketch), "it measures curvature along a sketch's directions")]
[Conflicts(typeof(ICurvatureSource), "that one measures curvature itself")]
public struct GradientDifferences<T>(int batchSize, bool shareBatch) : ICurvatureSource
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private HessianBatch<T> _batch;
    private Buffer<T> _base;
    private Buffer<T> _moved;
    private IFiniteSum<T>? _sum;

    /// <summary>Sizes the Hessian batch.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        state.TryGetCapability(ref objective, out _sum);
        _batch = new HessianBatch<T>(ref state, batchSize, shareBatch);
        _base = state.Reserve<T>(state.Dimension);
        _moved = state.Reserve<T>(state.Dimension);
    }

    /// <summary>Y ≈ ∇²f_T·D.</summary>
    [Hook(Stage.Measure)]
    public readonly void Measure<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T>
    {
        if (_batch.IsSkipped)
            return;

        var batch = _batch.Next(ref state);
        double reach = Math.Sqrt(Precision<T>.Epsilon) * (1 + Vectors.Norm(state.SketchPoint));
        Gradient(ref state, ref objective, state.SketchPoint, batch, _base);
        for (int column = 0; column < state.Sketch.Columns; column++)
        {
            var product = state.Sketch.Product(column);
            double ratio = reach / Vectors.Norm<T>(state.Sketch.Direction(column));
            double length = T.IsNormal(ratio.To<T>()) ? ratio : 1;
            Vectors.AddScaled<T>(state.SketchPoint, length, state.Sketch.Direction(column), _moved);
            Gradient(ref state, ref objective, _moved, batch, product);
            Vectors.Subtract<T>(product, _base, product);
            Vectors.Scale<T>(product, 1 / length, product);
        }
    }

    private readonly void Gradient<TObjective>(
        ref SolverState<T> state, ref TObjective objective, ReadOnlySpan<T> point, Batch<T> batch, Span<T> gradient)
        where TObjective : IObjective<T>
    {
        if (batch.IsWhole)
            objective.Evaluate(point, gradient);
        else
            _sum!.Evaluate(point, batch, gradient);
        state.Count(batch);
    }
}
