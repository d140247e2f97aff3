using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// A model whose rows are spread over the ranks: the mean of all ranks' terms, in the ranks' order, plus the penalty once.
/// Each evaluation, and each block of Hessian products, is one all-reduce.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class SpreadSum<T> : IFiniteSum<T>, IHessianProducts<T>, IRowCost, IRowPlacement, ISharedObjective, ISourceTerms
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly MpiWorld _world;
    private readonly IFiniteSum<T> _sum;
    private readonly IHessianProducts<T> _products;
    private readonly int _firstRow;
    private readonly int _ownRows;
    private int[] _rows = [];
    private T[] _weights = [];
    private double[] _message = [];

    internal SpreadSum(MpiWorld world, IFiniteSum<T> sum, IHessianProducts<T> products, int firstRow)
    {
        _world = world;
        _sum = sum;
        _products = products;
        _firstRow = firstRow;
        _ownRows = sum.Rows;
    }

    /// <inheritdoc/>
    public int Dimension => _sum.Dimension;

    /// <summary>The rows of all ranks.</summary>
    public int Rows { get; internal init; }

    /// <summary>The mean over all ranks' rows, or 0 if the model does not know it.</summary>
    public double RowCost { get; internal init; }

    /// <summary>Whether the model of every rank can give its terms the plain way.</summary>
    internal bool HasSource { get; init; }

    int ISourceTerms.SourceRows => HasSource ? Rows : 0;

    RowPlacement IRowPlacement.Placement => RowPlacement.Sharded;

    StopBallot ISharedObjective.Ballot => _world.Ballot;

    /// <summary>Minimises the sum with the preset that suits its shape. Every rank passes the same start, seed and limits.</summary>
    /// <param name="start">The first point. It is not changed.</param>
    /// <param name="options">The tolerance, budget, bounds and other settings.</param>
    /// <exception cref="ArgumentException">The start is not as long as the model's dimension.</exception>
    public SolverResult<T> Fit(ReadOnlySpan<T> start, SolverOptions? options = null) => ModelFitting.FitSum(this, start, options);

    /// <inheritdoc/>
    public T Evaluate(ReadOnlySpan<T> point, Span<T> gradient) => Evaluate(point, default, gradient);

    /// <inheritdoc/>
    public T Evaluate(ReadOnlySpan<T> point, Batch<T> batch, Span<T> gradient)
    {
        double share = Split(batch, out var own);
        T value = share == 0 ? T.Zero
            : own.IsWhole ? _sum.Evaluate(point, gradient)
            : _sum.Evaluate(point, own, gradient);
        return Average(share, gradient, value.ToDouble()).To<T>();
    }

    /// <inheritdoc/>
    public void MultiplyHessian(ReadOnlySpan<T> point, Batch<T> batch, ReadOnlySpan<T> directions, Span<T> products)
    {
        double share = Split(batch, out var own);
        if (share > 0)
            _products.MultiplyHessian(point, own, directions, products);

        Average(share, products, 0);
    }

    double ISourceTerms.SourceTerm(ReadOnlySpan<double> point, int row) =>
        FromOneRank(row >= _firstRow && row < _firstRow + _ownRows, point, row - _firstRow);

    double ISourceTerms.SourcePenalty(ReadOnlySpan<double> point) => FromOneRank(_firstRow == 0 && _ownRows > 0, point, row: null);

    /// <summary>Hands a term, or without a row the penalty, to all ranks. If it throws, all do, so that they stay in step.</summary>
    private double FromOneRank(bool isOwn, ReadOnlySpan<double> point, int? row)
    {
        var source = (ISourceTerms)_sum;
        Span<double> message = [0, 0];
        Exception? failure = null;
        try
        {
            message[0] = !isOwn ? 0 : row is { } own ? source.SourceTerm(point, own) : source.SourcePenalty(point);
        }
        catch (Exception exception)
        {
            failure = exception;
            message[1] = 1;
        }

        _world.Reduce(message);
        return message[1] == 0 ? message[0] : throw new InvalidOperationException("The model's own method has thrown on a rank.", failure);
    }

    /// <summary>
    /// Returns this rank's share of the batch's rows, and gives those rows their weights over that share. A rank's result times its
    /// share then has the terms at their true weights, while the ranks' shares of the penalty add up to 1.
    /// </summary>
    private double Split(scoped Batch<T> batch, out Batch<T> own)
    {
        own = default;
        if (batch.IsWhole)
            return (double)_ownRows / Rows;

        if (_rows.Length < batch.Rows.Length)
        {
            _rows = new int[batch.Rows.Length];
            _weights = new T[batch.Rows.Length];
        }

        int count = 0;
        for (int k = 0; k < batch.Rows.Length; k++)
        {
            int row = batch.Rows[k];
            if (row < 0 || row >= Rows)
                throw new ArgumentOutOfRangeException(nameof(batch), $"The batch has row {row}, but the ranks have {Rows} rows.");
            if (row < _firstRow || row >= _firstRow + _ownRows)
                continue;

            _rows[count] = row - _firstRow;
            _weights[count] = batch.Weights[k];
            count++;
        }

        if (count == 0)
            return 0;

        double share = (double)count / batch.Rows.Length;
        var weights = _weights.AsSpan(0, count);
        Vectors.Scale<T>(weights, 1 / share, weights);
        own = new Batch<T>(_rows.AsSpan(0, count), weights);
        return share;
    }

    /// <summary>Replaces a vector by the ranks' mean under their shares, and returns that mean of a value.</summary>
    private double Average(double share, Span<T> vector, double value)
    {
        if (_message.Length <= vector.Length)
            _message = new double[vector.Length + 1];

        // A rank without rows has not written the vector.
        if (share == 0)
            vector.Clear();

        var message = _message.AsSpan(0, vector.Length + 1);
        TensorPrimitives.ConvertTruncating<T, double>(vector, message);
        message[^1] = value;
        TensorPrimitives.Multiply(message, share, message);
        _world.Reduce(message);
        TensorPrimitives.ConvertTruncating<double, T>(message[..^1], vector);
        return message[^1];
    }
}
