namespace Composable;

/// <summary>
/// A data file that stays on disk while a model is fitted to it. Solvers that take whole passes can use it, one at a time.
/// </summary>
/// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
public sealed class StreamedFile<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly RowReader _reader;

    internal StreamedFile(RowReader reader, int piecesInBlock = 32)
    {
        _reader = reader;
        Data = new ShardedData<T>(new Blocks(reader, piecesInBlock)) { Layout = reader.Layout };
        reader.Announce();
    }

    /// <summary>The rows, to make a <see cref="LinearProblem{T}"/> from. They can be used until the file is disposed.</summary>
    public DataSource<T> Data { get; }

    /// <summary>Closes the file.</summary>
    public void Dispose() => _reader.Dispose();

    private sealed class Blocks(RowReader reader, int pieces) : IShards<T>
    {
        public int Rows => (int)reader.Before[^1].Rows;

        public int Columns => reader.Columns;

        public bool IsResident => false;

        public StopBallot? Ballot => null;

        public IEnumerable<(int FirstRow, Dataset<T> Rows)> Visit()
        {
            for (int first = 0; first < reader.Pieces; first += pieces)
            {
                // Left alone, the collector lets many spent blocks pile up before it frees any.
                if (reader.Pieces > pieces)
                    GC.Collect();

                yield return ((int)reader.Before[first].Rows, reader.Read<T>(first, Math.Min(first + pieces, reader.Pieces)));
            }
        }

        public void Sum(Span<double> values)
        {
        }

        public double[] Gather(ReadOnlySpan<double> values) => values.ToArray();
    }
}
