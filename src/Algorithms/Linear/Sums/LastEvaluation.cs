using System.Runtime.InteropServices;

namespace Composable;

/// <summary>The loss and its gradient at the point that was evaluated last. The fits of a path share it.</summary>
internal sealed class LastEvaluation<T>(int dimension)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly T[] _point = new T[dimension];
    private readonly T[] _gradient = new T[dimension];
    private double? _loss;

    public ReadOnlySpan<T> Point => _point;

    public ReadOnlySpan<T> Gradient => _gradient;

    /// <summary>Takes note of an evaluation that was made elsewhere.</summary>
    public void Set(ReadOnlySpan<T> point, double loss, ReadOnlySpan<T> gradient)
    {
        point.CopyTo(_point);
        gradient.CopyTo(_gradient);
        _loss = loss;
    }

    /// <summary>Does <see cref="LossSum{T}.AddGradient"/> for the whole sum, unless the answer is known.</summary>
    public double AddGradient(LossSum<T> sum, ReadOnlySpan<T> point, Span<T> sums)
    {
        if (_loss is null || !MemoryMarshal.AsBytes(point).SequenceEqual(MemoryMarshal.AsBytes(_point.AsSpan())))
        {
            _loss = null;
            point.CopyTo(_point);
            _gradient.AsSpan().Clear();
            _loss = sum.AddGradient(point, default, [], _gradient);
        }

        Vectors.AddScaled<T>(sums, 1, _gradient);
        return _loss.Value;
    }
}
