namespace Composable;

/// <summary>
/// Writes a file beside its destination and renames it into place, so that a reader sees the old content or the new, whole.
/// The destination's links must have been resolved.
/// </summary>
internal static class AtomicFile
{
    private static readonly HashSet<string> Drafts = [];
    private static bool _isEnding;

    /// <summary>For a process that is about to be killed, and so will run no finally block. No write begins after it.</summary>
    public static void Abandon()
    {
        lock (Drafts)
        {
            _isEnding = true;
            foreach (string draft in Drafts)
                File.Delete(draft);
        }
    }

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
            using (var stream = Begin(draft))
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
            lock (Drafts)
                Drafts.Remove(draft);
        }
    }

    private static FileStream Begin(string draft)
    {
        lock (Drafts)
        {
            if (_isEnding)
                throw new OperationCanceledException();

            Drafts.Add(draft);
            return new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, 1 << 16);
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
