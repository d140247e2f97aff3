namespace Composable;

/// <summary>Writes a file beside its destination and renames it into place, so that a reader sees the old content or the new, whole.</summary>
internal static class AtomicFile
{
    /// <summary>Finds the usual reasons why a write would fail, before the work that leads up to it is done.</summary>
    public static void CheckWritable(string path)
    {
        if (!IsDevice(path))
            Guarded(path, () => new FileStream(Draft(Resolve(path)), FileMode.CreateNew, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose).Dispose());
    }

    public static void Write(string path, Action<Stream> write) => Guarded(path, () =>
    {
        if (IsDevice(path))
        {
            using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
            write(device);
            return;
        }

        string target = Resolve(path), draft = Draft(target);
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, target, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    });

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
        write(writer);
    });

    /// <summary>The file that a path means, after symbolic links.</summary>
    public static string Resolve(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName : Path.GetFullPath(path);

    /// <summary>Renaming a file over /dev/null or /dev/stdout would replace the device.</summary>
    private static bool IsDevice(string path) =>
        Path.GetDirectoryName(Path.GetFullPath(path)) is "/dev" or "/dev/fd" or "/dev/pts" or "/proc/self/fd" || Path.GetDirectoryName(Resolve(path)) is "/dev";

    private static string Draft(string target)
    {
        string folder = Path.GetDirectoryName(target) ?? target;
        return Directory.Exists(target) ? throw new IOException("It is a folder.")
            : !Directory.Exists(folder) ? throw new IOException($"There is no folder {folder}.")
            : Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp");
    }

    private static void Guarded(string path, Action action)
    {
        try
        {
            action();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new IOException($"Cannot write {path}. {(failure is IOException ? failure.Message : "Permission is denied.")}", failure);
        }
    }
}
