namespace Composable;

/// <summary>Counts of lines, rows and entries: those within a piece of text, or those before it.</summary>
internal readonly record struct TextCounts(long Lines, long Rows, long Entries)
{
    public static TextCounts operator +(TextCounts a, TextCounts b) => new(a.Lines + b.Lines, a.Rows + b.Rows, a.Entries + b.Entries);

    public static TextCounts operator -(TextCounts a, TextCounts b) => new(a.Lines - b.Lines, a.Rows - b.Rows, a.Entries - b.Entries);

    /// <summary>The counts before each piece, and last those of all.</summary>
    public static TextCounts[] Accumulate(IEnumerable<TextCounts> pieces)
    {
        TextCounts sum = default;
        return [sum, .. pieces.Select(piece => sum += piece)];
    }
}

/// <summary>Text that has been surveyed, so that any run of its pieces can be parsed straight into a matrix. It owns the texts.</summary>
internal abstract class RowReader(IReadOnlyList<TextSource> texts, ReadOptions options, LinearModel? model) : IDisposable
{
    /// <summary>The counts before each piece, and last those of all.</summary>
    public abstract TextCounts[] Before { get; }

    public int Pieces => Before.Length - 1;

    public abstract int Columns { get; }

    public abstract DataLayout Layout { get; }

    /// <summary>The places, among all rows of the text, of those that were left out. Kept only when reading for a model.</summary>
    public virtual IReadOnlyList<long> DroppedRows => [];

    /// <summary>How to choose another label, if this one was a guess.</summary>
    public virtual LabelAdvice? LabelAdvice => null;

    public string Name => texts.Count == 1 ? texts[0].Name : $"{texts.Count} files";

    protected IReadOnlyList<TextSource> Texts => texts;

    protected ReadOptions Options => options;

    protected UnknownLabels? UnknownLabels { get; } = model is null ? null : new(model);

    public static RowReader Open(IReadOnlyList<TextSource> texts, ReadOptions options, LinearModel? model = null)
    {
        try
        {
            using var threads = new ThreadLimit(options.Threads);
            var table = texts.FirstOrDefault(text => FormatGuess.IsTable(text, options, model));
            RowReader reader = table is null ? new LibsvmReader(texts, options, model, isExact: options.Spills || model is not null)
                : texts.Count == 1 ? OpenTable(table, options, model)
                : throw new NotSupportedException(
                    $"{table.Name} is a table, and only LIBSVM files can be read several at once. Join the tables into one.");
            CheckRows(reader.Name, reader.Before[^1].Rows);
            return reader;
        }
        catch
        {
            Close(texts);
            throw;
        }
    }

    public static void CheckRows(string name, long rows)
    {
        if (rows == 0)
            throw new DataFormatException(name, null, "it has no rows.");
        if (rows > Array.MaxLength)
            throw new DataFormatException(name, null, $"it has {rows} rows, and the limit is {Array.MaxLength}.");
    }

    public virtual Dataset<T> ReadAll<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var rows = Read<T>(0, Pieces);
        UnknownLabels?.Count(rows);
        Announce();
        return rows;
    }

    /// <summary>Parses the pieces from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public abstract Dataset<T> Read<T>(int first, int end)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>The names of some columns, and their cells in every row, those that were left out included.</summary>
    public virtual (string[] Names, IEnumerable<string[]> Rows) Cells(string flag, IEnumerable<string> columns) =>
        throw new ArgumentException($"{flag} is for tables, and {Name} is a LIBSVM file.");

    public void Announce()
    {
        foreach (string notice in options.Notice is null ? [] : Notices().Concat(UnknownLabels?.Notices ?? []))
            options.Notice!(notice);
    }

    public void Dispose() => Close(texts);

    protected abstract IEnumerable<string> Notices();

    /// <summary>A row that was read for a model may lack its label, which is then NaN. It gets no weight in a score.</summary>
    protected Dataset<T> Assemble<T>(T[] labels, DataMatrix<T> features, T[]? weights)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (DataMatrix.FirstNotFinite<T>(labels) < 0)
            return new(labels, features, weights) { Layout = Layout };

        if (labels.All(T.IsNaN))
            return new([], features, null) { Layout = Layout };

        T[] filledLabels = [.. labels.Select(static label => T.IsNaN(label) ? T.Zero : label)];
        T[] scoreWeights = [.. labels.Select((label, row) => T.IsNaN(label) ? T.Zero : weights?[row] ?? T.One)];
        return new(filledLabels, features, scoreWeights) { Layout = Layout };
    }

    /// <summary>A table that has to be rewritten is replaced by its copy.</summary>
    private static TableReader OpenTable(TextSource text, ReadOptions options, LinearModel? model)
    {
        try
        {
            // Text that is not Unicode is likelier to have the code page of the model's own table than the Western one.
            if (text.IsEncodingAssumed && model?.Layout.CodePage is { } page && Unpacking.FindEncoding(page) is { } encoding)
            {
                using var original = text;
                using var bytes = original.AsStream();
                text = TextSource.Open(bytes, original.Name, options with { Encoding = encoding });
            }

            if (ArffFile.Matches(text))
            {
                using var original = text;
                (text, options) = new ArffFile(original).ToTable(options);
            }

            return new TableReader(text, options, model);
        }
        catch
        {
            text.Dispose();
            throw;
        }
    }

    private static void Close(IReadOnlyList<TextSource> texts)
    {
        foreach (var text in texts)
            text.Dispose();
    }
}
