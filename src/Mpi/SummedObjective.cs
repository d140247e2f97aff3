using System.Numerics.Tensors;

namespace Composable;

/// <summary>The sum of every rank's objective, with the value after the gradient in one message.</summary>
internal sealed class SummedObjective<T>(MpiWorld world, IObjective<T> share) : IObjective<T>, ISharedObjective
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly double[] _sums = new double[share.Dimension + 1];

    public int Dimension => _sums.Length - 1;

    public StopBallot Ballot => world.Ballot;

    public T Evaluate(ReadOnlySpan<T> point, Span<T> gradient)
    {
        _sums[^1] = share.Evaluate(point, gradient).ToDouble();
        TensorPrimitives.ConvertTruncating<T, double>(gradient, _sums);
        world.Reduce(_sums);
        TensorPrimitives.ConvertTruncating<double, T>(_sums.AsSpan(..^1), gradient);
        return _sums[^1].To<T>();
    }
}
