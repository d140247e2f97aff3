namespace Composable;

/// <summary>Where the rows of a <see cref="ShardedData{T}"/> are.</summary>
internal interface IShards<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    int Rows { get; }

    int Columns { get; }

    /// <summary>Whether this process keeps its one shard in memory. If not, each visit reads the shards again.</summary>
    bool IsResident { get; }

    /// <summary>How the processes agree to stop, if there are several.</summary>
    StopBallot? Ballot { get; }

    /// <summary>This process's shards, each with the number of rows before it. One is valid until the next is taken.</summary>
    IEnumerable<(int FirstRow, Dataset<T> Rows)> Visit();

    /// <summary>Adds up the values of all processes, in place and to the same bits in each.</summary>
    void Sum(Span<double> values);

    /// <summary>The values of all processes, one's after another's.</summary>
    double[] Gather(ReadOnlySpan<double> values);
}

/// <summary>Rows that are not all in this process's memory at once.</summary>
internal sealed class ShardedData<T>(IShards<T> shards, Func<Dataset<T>, Dataset<T>>? reweigh = null) : DataSource<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private (RowSummary Summary, SortedDictionary<double, double> Census)? _survey;

    public override int Rows => shards.Rows;

    public override int Columns => shards.Columns;

    internal IShards<T> Shards => shards;

    internal override RowSummary Summary => (_survey ??= Survey()).Summary;

    internal override SortedDictionary<double, double> Census => (_survey ??= Survey()).Census;

    public override DataSource<T> WithClassWeights(IReadOnlyDictionary<double, double> weights)
    {
        CheckClassWeights(weights);
        var copy = weights.ToDictionary();
        return new ShardedData<T>(shards, rows => Reweighed(rows).WeighClasses(copy)) { Layout = Layout, Classes = Classes };
    }

    /// <summary>A shard with the weights of its classes.</summary>
    internal Dataset<T> Reweighed(Dataset<T> rows) => reweigh?.Invoke(rows) ?? rows;

    private (RowSummary, SortedDictionary<double, double>) Survey()
    {
        RowSummary own = RowSummary.Empty, all = RowSummary.Empty;
        SortedDictionary<double, double> ownCensus = [], census = [];
        foreach (var (firstRow, read) in shards.Visit())
        {
            var rows = Reweighed(read);
            own = own.Including(rows.Summary, firstRow);
            foreach (var (label, weight) in rows.Census)
                LabelCensus.Add(ownCensus, label, weight);
        }

        foreach (double[] part in shards.Gather([own.Entries, own.Weight, own.SquaredLabels, own.Negative]).Chunk(4))
            all = all.Including(new RowSummary(part[0], part[1], part[2], part[3]));

        foreach (double[] pair in shards.Gather([.. ownCensus.SelectMany(static pair => (double[])[pair.Key, pair.Value])]).Chunk(2))
            LabelCensus.Add(census, pair[0], pair[1]);

        return (all, census);
    }
}
