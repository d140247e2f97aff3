using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// The last gradient seen of each row, and their mean: what SAG and SAGA share. For a linear problem that is one number a row,
/// and the penalty stays out of the table. For any other sum it is n × d numbers.
/// </summary>
internal struct GradientTable<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly bool _isUnbiased;
    private readonly Buffer<T> _table;
    private readonly Buffer<bool> _isSeen;
    private readonly Buffer<T> _mean;
    private readonly Buffer<T> _fresh;
    private readonly double _share;
    private LazyPoint<T> _lazy;
    private int _seen;

    private GradientTable(ref SolverState<T> state, LazyPoint<T> lazy, bool isUnbiased)
    {
        _isUnbiased = isUnbiased;
        _share = 1.0 / state.Rows;
        _lazy = lazy;
        long width = _lazy.IsLinear ? 1 : state.Dimension;
        _table = state.Allocate<T>(state.Rows * width);
        _isSeen = state.Allocate<bool>(state.Rows);
        _mean = _lazy.IsLinear ? _lazy.Drift : state.Allocate<T>(width);
        _fresh = state.Reserve<T>(state.BatchRows.Length * width);
    }

    /// <summary>
    /// Until every row has been seen, SAG averages over those that have (Schmidt, Le Roux and Bach 2017, section 4.1).
    /// </summary>
    private readonly double Boost => _isUnbiased || _seen == _isSeen.Length ? 1 : (double)_isSeen.Length / _seen;

    /// <summary>Sets the sizes of batches and epochs, and takes room for the table.</summary>
    public static GradientTable<T> For<TObjective>(
        ref SolverState<T> state, ref TObjective objective, int batchSize, int epochLength, bool isUnbiased)
        where TObjective : IFiniteSum<T>
    {
        if (Placement.Of(ref state, ref objective) != RowPlacement.Memory)
        {
            throw new NotSupportedException(
                $"{(isUnbiased ? "SAGA" : "SAG")} keeps a table of all rows, so it needs them in this process's memory. Use SVRG.");
        }

        state.UseBatches(objective.Rows, batchSize, epochLength);
        return new GradientTable<T>(ref state, LazyPoint<T>.For(ref state, ref objective), isUnbiased);
    }

    public void Evaluate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IObjective<T> => _lazy.Evaluate(ref state, ref objective);

    public void Clear()
    {
        _table.Span.Clear();
        _isSeen.Span.Clear();
        _mean.Span.Clear();
        _seen = 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryLazyStep<TInitial>(ref SolverState<T> state, ref TInitial initial)
        where TInitial : IUniformInitialMetric
    {
        if (!_lazy.CanStep(ref state, ref initial))
            return false;

        PushSlopes(ref state);
        _lazy.Move(ref state, Boost);
        return true;
    }

    public void Estimate<TObjective>(ref SolverState<T> state, ref TObjective objective)
        where TObjective : IFiniteSum<T>
    {
        if (_lazy.IsLinear)
        {
            PushSlopes(ref state);
            _lazy.WriteGradient(ref state, Boost);
            return;
        }

        var rows = state.BatchRows;
        int size = state.Dimension;
        _mean.Span.CopyTo(state.Gradient);
        for (int k = 0; k < rows.Length; k++)
        {
            objective.Evaluate(state.Point, new Batch<T>(rows.Slice(k, 1), [T.One]), _fresh.Row(k, size));
            Vectors.AddScaled<T>(state.Gradient, state.BatchWeights[k].ToDouble(), _fresh.Row(k, size));
            Vectors.AddScaled<T>(state.Gradient, -state.BatchWeights[k].ToDouble(), _table.Row(rows[k], size));
        }

        for (int k = 0; k < rows.Length; k++)
        {
            Vectors.AddScaled<T>(_mean, _share, _fresh.Row(k, size));
            Vectors.AddScaled<T>(_mean, -_share, _table.Row(rows[k], size));
            _fresh.Row(k, size).CopyTo(_table.Row(rows[k], size));
            See(rows[k]);
        }

        if (!_isUnbiased)
            Vectors.Scale<T>(_mean, Boost, state.Gradient);

        state.CountRows(rows.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void PushSlopes(ref SolverState<T> state)
    {
        // All changes are taken against the old table before any is stored, or a row drawn twice would bias SAGA.
        var rows = state.BatchRows;
        for (int k = 0; k < rows.Length; k++)
            _fresh[k] = _lazy.Slope(ref state, rows[k]).To<T>() - _table[rows[k]];

        for (int k = 0; k < rows.Length; k++)
        {
            T stored = rows[..k].Contains(rows[k]) ? T.Zero : _fresh[k];
            _table[rows[k]] += stored;
            double intoMean = _share * stored.ToDouble();
            _lazy.Push(k, _isUnbiased ? (state.BatchWeights[k] * _fresh[k]).ToDouble() - intoMean : 0, intoMean);
            See(rows[k]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void See(int row)
    {
        if (_seen < _isSeen.Length)
        {
            _seen += _isSeen[row] ? 0 : 1;
            _isSeen[row] = true;
        }
    }
}
