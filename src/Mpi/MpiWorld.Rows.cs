using System.Globalization;

namespace Composable;

// Data sets whose rows are spread over the ranks.
public sealed partial class MpiWorld
{
    /// <summary>
    /// The rows of all ranks as one data set, in the ranks' order, to make a <see cref="LinearProblem{T}"/> from. No row is sent
    /// anywhere.
    /// </summary>
    /// <param name="rows">This rank's rows. There may be none.</param>
    /// <exception cref="ArgumentException">The ranks' rows differ in width, or there are too many.</exception>
    public DataSource<T> Share<T>(Dataset<T> rows)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(rows);
        CheckSame(rows.Columns, "features", nameof(rows));
        long[] counts = [.. Gather<long>(rows.Rows).SelectMany(static one => one)];
        long total = counts.Sum();
        if (total > Array.MaxLength)
            throw new ArgumentException($"The ranks have {total} rows, and the limit is {Array.MaxLength}.", nameof(rows));

        int rowsBefore = (int)counts[..Rank].Sum();
        var shard = new RankShard<T>(this, rows, rowsBefore, (int)total);
        return new ShardedData<T>(shard) { Layout = rows.Layout, Classes = rows.Classes };
    }

    /// <summary>Reads LIBSVM files, each rank its own part, and shares them. A fault on any rank is thrown on all.</summary>
    /// <param name="paths">
    /// One file, of which each rank reads an equal share of the bytes; or several, which are dealt to the ranks in order, and which
    /// only their rank opens.
    /// </param>
    /// <param name="options">How to read them.</param>
    /// <exception cref="DataFormatException">A file is malformed. The message names the line within the whole file.</exception>
    /// <exception cref="IOException">A file is missing or cannot be read, or is a table.</exception>
    public DataSource<T> Load<T>(IReadOnlyList<string> paths, ReadOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(paths);
        ArgumentOutOfRangeException.ThrowIfZero(paths.Count, nameof(paths));
        options = (options ?? new()) with { Spills = true };
        List<TextSource> texts = [];
        try
        {
            var reader = Together(() => Survey(paths, texts, options));
            var counts = Gather<TextCounts>(reader.Before[^1]).Select(static one => one[0]).ToList();
            string name = paths.Count == 1 ? paths[0] : $"{paths.Count} files";
            RowReader.CheckRows(name, counts.Sum(static count => count.Rows));
            if (paths.Count == 1)
                texts[0].LinesBefore = counts.Take(Rank).Sum(static count => count.Lines);

            var data = Share(ReadAlike<T>(reader));
            string ranks = Size == 1 ? "rank" : "ranks";
            options.Notice?.Invoke(
                $"Read {name} on {Size} {ranks}: LIBSVM, {data.Rows} rows, {data.Columns} features from index {data.Layout.FirstIndex}.");
            return data;
        }
        finally
        {
            texts.ForEach(static text => text.Dispose());
        }
    }

    /// <summary>Does work that may fail on some ranks only. Then all throw the fault of the first, so that none is left waiting.</summary>
    internal TResult Together<TResult>(Func<TResult> work)
    {
        (TResult? result, Exception? own) = (default, null);
        try
        {
            result = work();
        }
        catch (Exception fault)
        {
            own = fault;
        }

        string ownReport = own is DataFormatException located ? $"{located.Line}\0{located.Path}\0{located.Reason}" : own?.Message ?? "";
        string[] reports = Gather(ownReport);
        int first = Array.FindIndex(reports, static report => report.Length > 0);
        if (first < 0)
            return result!;
        if (first == Rank)
            throw own!;
        if (reports[first].Split('\0', 3) is [var line, var path, var reason])
            throw new DataFormatException(path, line.Length == 0 ? null : long.Parse(line, CultureInfo.InvariantCulture), reason);

        throw new IOException($"On rank {first}: {reports[first]}");
    }

    private LibsvmReader Survey(IReadOnlyList<string> paths, List<TextSource> texts, ReadOptions options)
    {
        bool IsOwn(int index) => paths.Count == 1 || (long)index * Math.Min(Size, paths.Count) / paths.Count == Rank;
        foreach (string path in paths.Where((_, index) => IsOwn(index)))
        {
            texts.Add(TextSource.Open(path, options));
            if (FormatGuess.IsTable(texts[^1], options, model: null))
                throw new IOException($"{path} is a table, and ranks read only LIBSVM files.");
            if (paths.Count == 1)
                texts[0].Share(Rank, Size);
        }

        using var threads = new ThreadLimit(options.Threads);
        return new LibsvmReader(texts, options, model: null, isExact: false);
    }

    /// <summary>
    /// Ranks agree on the index base, the width and the classes before they read, and read again in the rare case that a row then
    /// widens them.
    /// </summary>
    private Dataset<T> ReadAlike<T>(LibsvmReader reader)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        foreach (var (words, hasNumbers) in Gather(string.Join('\n', reader.Words.Names)).Zip(Gather<bool>(reader.HasNumbers)))
            reader.Include(LibsvmShape.Empty, words.Split('\n', StringSplitOptions.RemoveEmptyEntries), hasNumbers[0]);

        Dataset<T>? rows = null;
        while (true)
        {
            var shapes = Gather<LibsvmShape>(reader.Shape with { Kind = ValueKind.Ones }).Select(static one => one[0]).Distinct().ToList();
            if (rows is not null && shapes.Count == 1)
                return rows;

            shapes.ForEach(shape => reader.Include(shape, [], hasNumbers: false));
            rows = Together(() => reader.Read<T>(0, reader.Pieces));
        }
    }
}
