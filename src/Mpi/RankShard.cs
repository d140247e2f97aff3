namespace Composable;

/// <summary>One rank's rows within those of all.</summary>
internal sealed class RankShard<T>(MpiWorld world, Dataset<T> rows, int firstRow, int allRows) : IShards<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public int Rows => allRows;

    public int Columns => rows.Columns;

    public bool IsResident => true;

    public StopBallot Ballot => world.Ballot;

    public IEnumerable<(int FirstRow, Dataset<T> Rows)> Visit() => [(firstRow, rows)];

    public void Sum(Span<double> values) => world.Reduce(values);

    public double[] Gather(ReadOnlySpan<double> values) => [.. world.Gather(values).SelectMany(static own => own)];
}
