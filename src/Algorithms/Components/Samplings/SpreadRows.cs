namespace Composable;

/// <summary>Room for a batch that takes one row from each of equal stretches of the rows, since real data is often sorted.</summary>
internal readonly struct SpreadRows<T>(ref SolverState<T> state, int capacity)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Buffer<int> _rows = state.Reserve<int>(capacity);
    private readonly Buffer<T> _weights = state.Reserve<T>(capacity);

    public int Capacity => _rows.Length;

    /// <summary>Draws from the <paramref name="available"/> rows that begin at <paramref name="first"/>.</summary>
    public Batch<T> Draw(scoped ref RandomSource random, int count, int available, int first = 0)
    {
        for (int k = 0; k < count; k++)
        {
            int start = Parallelism.Boundary(available, k, count), end = Parallelism.Boundary(available, k + 1, count);
            _rows[k] = first + start + random.Next(end - start);
        }

        var weights = _weights.Span[..count];
        weights.Fill((1.0 / count).To<T>());
        return new Batch<T>(_rows.Span[..count], weights);
    }

    /// <summary>Draws from the state's sample, whose rows weigh alike, or else from all <paramref name="rows"/>.</summary>
    public Batch<T> DrawFromSample(scoped ref SolverState<T> state, int count, int rows)
    {
        var sample = state.Sample;
        int available = sample.IsWhole ? rows : sample.Rows.Length;
        if (count >= available)
            return sample;

        var batch = Draw(ref state.Random, count, available);
        for (int k = 0; k < count && !sample.IsWhole; k++)
            _rows[k] = sample.Rows[_rows[k]];

        return batch;
    }
}
