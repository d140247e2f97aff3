namespace Composable;

/// <summary>
/// The residual b − A·x, updated with each epoch's product. Rounding makes it drift from the true one, and so does any asymmetry, since
/// rows stand in for columns. It is therefore computed afresh before it may end the run, and whenever the drift could matter.
/// </summary>
internal sealed class KeptResidual<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The share of the residual that the estimate of its drift may reach. The estimate errs on the high side.</summary>
    private const double MostDrift = 0.1;

    /// <summary>No estimate covers asymmetry, so a check comes after this many epochs in any case.</summary>
    private const int MostUnchecked = 50;

    /// <summary>A check is in vain if the residual is above this share of its record, and at least half of it is drift.</summary>
    private const double ClearFall = 0.9;

    /// <summary>The checks in vain, one after another, that end the run.</summary>
    private const int MostInVain = 4;

    /// <summary>A drift of this many times its estimate is not rounding.</summary>
    private const double BeyondRounding = 1000;

    private readonly IMatrixBlocks<T> _matrix;
    private readonly Buffer<T> _diagonal;
    private readonly double _scale;
    private readonly double _rounding;
    private double _drift;
    private double _record = double.PositiveInfinity;
    private int _unchecked;
    private int _inVain;

    public KeptResidual(ref SolverState<T> state, IMatrixBlocks<T> matrix, Buffer<T> diagonal)
    {
        _matrix = matrix;
        _diagonal = diagonal;
        _scale = ScaleOf(state.RightHandSides);
        _rounding = Precision<T>.Epsilon * Math.Sqrt(System.Numerics.Tensors.TensorPrimitives.Sum<T>(diagonal).ToDouble());
        Values = state.Reserve<T>(state.Dimension);
        state.RightHandSides.CopyTo(Values);
    }

    public Buffer<T> Values { get; }

    /// <summary>What the residual's norm is divided by.</summary>
    public static double ScaleOf(ReadOnlySpan<T> rightHandSides) => Vectors.Norm(rightHandSides) is > 0 and var norm ? norm : 1;

    /// <summary>Writes the true residual, in one pass over the matrix.</summary>
    public static void Compute(IMatrixBlocks<T> matrix, ReadOnlySpan<T> rightHandSides, ReadOnlySpan<T> point, Span<T> residual)
    {
        if (point.Length == matrix.Rows)
            matrix.Multiply(point, residual);
        else
            BlockProducts.MultiplyRows(matrix, [.. Enumerable.Range(0, matrix.Rows)], point, residual);

        Vectors.Subtract(rightHandSides, residual, residual);
    }

    /// <summary>Follows the point, and returns ‖Ax − b‖/‖b‖.</summary>
    /// <param name="state">The run.</param>
    /// <param name="product">A times the move from the anchor. It is overwritten.</param>
    public double Update(ref SolverState<T> state, Span<T> product)
    {
        Vectors.AddScaled<T>(Values, -1, product);
        _unchecked++;

        // No entry is above √(aᵢᵢ·aⱼⱼ), and roundings add up as independent errors do.
        for (int side = 0; side < state.Dimension; side += _matrix.Rows)
            _drift = double.Hypot(_drift, _rounding * Math.Sqrt(Vectors.WeightedSquares<T>(state.Point.Slice(side, _matrix.Rows), _diagonal)));

        double size = Vectors.Norm<T>(Values);
        bool isTrusted = state.Epochs == 0
            ? !state.Point.ContainsAnyExcept(T.Zero)
            : size / _scale > ResidualTest<T>.ToleranceOf(state.Options) && _drift < MostDrift * size && _unchecked < MostUnchecked;
        return (isTrusted ? size : Check(ref state, product)) / _scale;
    }

    private double Check(ref SolverState<T> state, Span<T> fresh)
    {
        Compute(_matrix, state.RightHandSides, state.Point, fresh);
        state.CountPasses(1);
        Vectors.AddScaled<T>(Values, -1, fresh);
        double size = Vectors.Norm<T>(fresh), drift = Vectors.Norm<T>(Values);
        fresh.CopyTo(Values);

        if (size < ClearFall * _record)
        {
            _record = size;
            _inVain = 0;
        }
        else if (2 * drift > size)
        {
            _inVain++;
        }

        if (_inVain == MostInVain && drift > BeyondRounding * _drift)
            state.Stop(SolverStatus.NotPositiveDefinite, BlockProjection<T>.IsAsymmetric);
        else if (_inVain == MostInVain)
            ResidualTest<T>.GiveUp(ref state, _record / _scale);

        _drift = 0;
        _unchecked = 0;
        return size;
    }
}
