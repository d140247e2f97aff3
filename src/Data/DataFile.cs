namespace Composable;

/// <summary>Reads data sets from LIBSVM files and from tables such as CSV, plain or gzip. The content tells which.</summary>
public static class DataFile
{
    /// <summary>Reads a file into memory, on all cores.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <exception cref="DataFormatException">The file is malformed or ambiguous. The message names the line.</exception>
    /// <exception cref="IOException">The file is missing or cannot be read.</exception>
    /// <exception cref="ArgumentException">The options do not suit the file.</exception>
    public static Dataset<T> Load<T>(string path, ReadOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T> => Load<T>(options ??= new(), TextSource.Open(path, options), model: null);

    /// <summary>Reads a stream to its end, and leaves it open.</summary>
    /// <inheritdoc cref="Load{T}(string, ReadOptions?)"/>
    public static Dataset<T> Load<T>(Stream stream, ReadOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Load<T>(options ??= new(), TextSource.Open(stream, "the stream", options), model: null);
    }

    /// <summary>
    /// Reads a file with the features and classes of a model, to predict or to score. Columns are matched by name, and labels may be
    /// absent.
    /// </summary>
    /// <inheritdoc cref="Load{T}(string, ReadOptions?)"/>
    public static Dataset<T> LoadFor<T>(LinearModel model, string path, ReadOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ArgumentNullException.ThrowIfNull(model);
        return Load<T>(options ??= new(), TextSource.Open(path, options), model);
    }

    /// <summary>Opens a file that may be larger than memory. Each pass of a solver reads it again, a block at a time.</summary>
    /// <inheritdoc cref="Load{T}(string, ReadOptions?)"/>
    public static StreamedFile<T> Open<T>(string path, ReadOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Authoring.Guard.NumberType<T>();
        options = (options ?? new()) with { Spills = true };
        return new StreamedFile<T>(RowReader.Open([TextSource.Open(path, options)], options));
    }

    private static Dataset<T> Load<T>(ReadOptions options, TextSource text, LinearModel? model)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var reader = RowReader.Open([text], options, model);
        Authoring.Guard.NumberType<T>();
        return reader.ReadAll<T>();
    }
}
