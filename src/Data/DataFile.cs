namespace Composable;

/// <summary>Reads data sets from files.</summary>
public static class DataFile
{
    /// <summary>Reads a LIBSVM file, which may be compressed with gzip.</summary>
    /// <typeparam name="T"><see cref="float"/> or <see cref="double"/>.</typeparam>
    /// <exception cref="DataFormatException">The file is malformed. The message names the line.</exception>
    /// <exception cref="IOException">The file is missing or cannot be read.</exception>
    public static Dataset<T> Load<T>(string path)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using var text = TextSource.Open(path);
        return LibsvmReader.Read<T>(text);
    }
}
