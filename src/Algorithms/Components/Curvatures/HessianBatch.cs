namespace Composable;

/// <summary>The rows on which curvature is measured.</summary>
internal struct HessianBatch<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly bool _isShared;
    private readonly bool _isDrawn;
    private readonly bool _isStratified;
    private readonly Buffer<int> _rows;
    private readonly Buffer<T> _weights;

    public HessianBatch(ref SolverState<T> state, int size, bool isShared)
    {
        IsSkipped = size == 0 && !isShared && state.Shared<BatchNote>().IsWide;
        if (IsSkipped)
            return;

        _isShared = isShared;
        _isStratified = state.Shared<BatchNote>().IsStratified;
        long wanted = size > 0 ? size : DefaultSize(ref state);
        bool drawsBatches = !state.BatchRows.IsEmpty;
        _isDrawn = drawsBatches && !isShared && wanted > 0 && wanted < state.Rows;
        if (!_isDrawn)
            return;

        _rows = state.Allocate<int>(wanted);
        _weights = state.Allocate<T>(wanted);
        _weights.Span.Fill((1.0 / wanted).To<T>());
    }

    /// <summary>Whether the pairs come with their products, and nobody has asked for others.</summary>
    public bool IsSkipped { get; }

    /// <summary>Draws the rows. A batch as large as the data is the whole objective.</summary>
    public readonly Batch<T> Next(scoped ref SolverState<T> state)
    {
        if (!_isDrawn)
            return _isShared ? state.Batch : default;

        if (_isStratified)
        {
            Strata.Draw(ref state.Random, state.Rows, _rows);
        }
        else
        {
            foreach (ref int row in _rows.Span)
                row = state.Random.Next(state.Rows);
        }

        return new Batch<T>(_rows, _weights);
    }

    private static long DefaultSize(ref SolverState<T> state) => state.Shared<BatchNote>().IsBalanced
        ? BalancedSizes.HessianBatch(state.BatchRows.Length, state.Sketch.Period)
        : (long)state.BatchRows.Length * state.Sketch.Period;
}
