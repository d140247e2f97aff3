namespace Composable;

/// <summary>
/// Writes to a path. A file is replaced atomically; a pipe, a device or an open descriptor is written to as a stream.
/// </summary>
internal static class OutputFile
{
    /// <summary>Finds the usual reasons why a write would fail, before the work that leads up to it is done.</summary>
    public static void CheckWritable(string path) => Guarded(path, () =>
    {
        if (DescriptorOf(path) is null && !IsWrittenInPlace(path))
            AtomicFile.CheckWritable(Links.Resolve(path));
    });

    /// <summary>The open descriptor that a path such as /dev/stdout stands for.</summary>
    public static int? DescriptorOf(string path) =>
        OperatingSystem.IsWindows() ? null : Descriptor.NamedBy(Links.Resolve(path));

    /// <summary>The token ends only the wait for a named pipe's reader.</summary>
    public static void Write(string path, Action<Stream> write, CancellationToken cancellation = default) => Guarded(path, () =>
    {
        if (DescriptorOf(path) is { } descriptor)
        {
            Descriptor.Write(descriptor, write);
        }
        else if (IsWrittenInPlace(path))
        {
            using var stream =
                Blocking.Run(() => new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite), cancellation);
            write(stream);
        }
        else
        {
            AtomicFile.Write(Links.Resolve(path), write);
        }
    });

    public static void WriteText(string path, Action<TextWriter> write, CancellationToken cancellation = default)
    {
        Write(path, AsText, cancellation);

        void AsText(Stream stream)
        {
            using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        }
    }

    /// <summary>Renaming a file over a pipe or /dev/null would take its place.</summary>
    private static bool IsWrittenInPlace(string path) =>
        (FileStatus.Of(path) ?? FileStatus.Of(Links.Resolve(path))) is { IsStream: true } or { IsDisk: true };

    private static void Guarded(string path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"Cannot write {path}. {(failure is IOException ? failure.Message : "Permission is denied.")}", failure);
        }
    }
}
