using System.Numerics;
using System.Numerics.Tensors;
using Composable.Authoring;

namespace Damping;

/// <summary>
/// Dense BFGS that mends a pair with too little curvature, where plain BFGS would skip it: s is moved towards H·y (after Powell).
/// </summary>
[Component(Slot.Metric, typeof(DampedBfgs<>), "damped BFGS")]
[AttributeUsage(AttributeTargets.Class)]
public sealed class DampedBfgsAttribute : Attribute
{
    /// <summary>The least that sᵀy may be, as a share of yᵀHy.</summary>
    [Setting(0.2, Above = 0, Below = 1, Option = "Damping")]
    public double Floor { get; set; }
}

/// <summary>The component behind <see cref="DampedBfgsAttribute"/>.</summary>
[Requires(typeof(ICurvatureSource), "it learns from pairs")]
[Conflicts(typeof(IBlockSketch), "it takes one pair at a time")]
public struct DampedBfgs<T>(double floor) : ILearningMetric
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private Buffer<T> _inverse;
    private Buffer<T> _predicted;
    private bool _isFormed;

    /// <summary>Takes room for H.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize(ref SolverState<T> state) =>
        (_inverse, _predicted) = (state.Allocate<T>((long)state.Dimension * state.Dimension), state.Allocate<T>(state.Dimension));

    /// <summary>Goes back to H₀.</summary>
    [Hook(Stage.Restart)]
    public void Restart() => _isFormed = false;

    /// <summary>Damps the pair, and updates H with it.</summary>
    [Hook(Stage.Learn)]
    public void Learn<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        Span<T> s = state.Sketch.Direction(0), y = state.Sketch.Product(0), hy = _predicted;
        Multiply(y, hy, ref initial);
        T sy = TensorPrimitives.Dot<T>(s, y), yhy = TensorPrimitives.Dot<T>(y, hy), least = T.CreateChecked(floor) * yhy;
        if (!T.IsNormal(least))
            return;

        if (sy < least)
        {
            TensorPrimitives.Lerp(hy, s, (yhy - least) / (yhy - sy), s);
            sy = least;
            state.CountRepairs(1);
        }

        for (int i = 0; i < s.Length; i++)
        {
            var row = _inverse.Row(i, s.Length);
            if (!_isFormed)
            {
                row.Clear();
                row[i] = T.One;
                initial.Apply(row);
            }

            TensorPrimitives.MultiplyAdd(s, (((T.One + (yhy / sy)) * s[i]) - hy[i]) / sy, row, row);
            TensorPrimitives.MultiplyAdd(hy, -s[i] / sy, row, row);
        }

        _isFormed = true;
    }

    /// <summary>Writes −H·g.</summary>
    [Hook(Stage.Direction)]
    public readonly void Direction<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        Multiply(state.Gradient, state.Direction, ref initial);
        TensorPrimitives.Negate(state.Direction, state.Direction);
    }

    private readonly void Multiply<TInitial>(ReadOnlySpan<T> vector, Span<T> product, ref TInitial initial)
        where TInitial : IInitialMetric<T>
    {
        for (int i = 0; i < vector.Length; i++)
            product[i] = _isFormed ? TensorPrimitives.Dot<T>(_inverse.Row(i, vector.Length), vector) : vector[i];

        if (!_isFormed)
            initial.Apply(product);
    }
}
