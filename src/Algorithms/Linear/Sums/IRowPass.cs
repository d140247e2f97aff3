namespace Composable;

/// <summary>A pass over all rows of a <see cref="LossSum{T}"/>, wherever they are. Several threads call it at once.</summary>
internal interface IRowPass<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Adds a tile's share to the sums, and returns its share of a total.</summary>
    double Run(RowTerms<T> terms, scoped RowSet rows, scoped Span<T> sums);
}

/// <summary>A pass on one thread, for sums that are too large to have a copy for each thread.</summary>
internal interface IRowCollector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Adds the share of some rows, which come after <paramref name="firstRow"/> others in the whole problem.</summary>
    void Add(RowTerms<T> terms, int firstRow, Span<double> sums);
}
