namespace Composable.Authoring;

/// <summary>The rows that stand in for the whole objective while a run is still far from its end.</summary>
internal struct RowSample<T>
    where T : unmanaged
{
    private IFiniteSum<T>? _sum;
    private BatchBuffers<T> _rows;

    public readonly bool IsPartial => _rows.Size > 0;

    public readonly Batch<T> Batch => _rows.Batch;

    /// <summary>
    /// Whether the sample has changed since the last point was accepted, so that their values cannot be compared.
    /// </summary>
    public bool HasChanged { readonly get; set; }

    /// <summary>The run's first point, whose true value is not known. Empty if no sample was ever used.</summary>
    public Buffer<T> Start { readonly get; set; }

    /// <summary>Whether the run has been on a sample at any time.</summary>
    public bool WasEverPartial { readonly get; private set; }

    public void Use(IFiniteSum<T> sum, BatchBuffers<T> rows)
    {
        _sum = sum;
        _rows = rows;
        HasChanged = true;
        WasEverPartial |= IsPartial;
    }

    public void UseAllRows() => _rows = default;

    public readonly T Evaluate(ReadOnlySpan<T> point, Span<T> gradient) =>
        IsPartial ? _sum!.Evaluate(point, Batch, gradient) : _sum!.Evaluate(point, gradient);
}
