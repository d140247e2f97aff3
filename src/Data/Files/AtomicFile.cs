namespace Composable;

/// <summary>
/// Writes a file beside its destination and renames it into place, so that a reader sees the old content or the new, whole.
/// The destination's links must have been resolved.
/// </summary>
internal static class AtomicFile
{
    public static void CheckWritable(string target)
    {
        new FileStream(Draft(target), FileMode.CreateNew, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose).Dispose();
        WindowsLocks.CheckReplaceable(target);
    }

    public static void Write(string target, Action<Stream> write)
    {
        string draft = Draft(target);
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            WindowsLocks.Replace(draft, target);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    private static string Draft(string target)
    {
        string folder = Path.GetDirectoryName(target) ?? target;
        return Directory.Exists(target) ? throw new IOException("It is a folder.")
            : !Directory.Exists(folder) ? throw new IOException($"There is no folder {folder}.")
            : Path.Combine(folder, $".{Path.GetRandomFileName()}.tmp");
    }
}
