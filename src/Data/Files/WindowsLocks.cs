namespace Composable;

/// <summary>
/// Windows renames nothing over a file that is read-only or that any program has open. A virus scanner, an indexer or a
/// reader of checkpoints lets go soon, so it is waited for. Elsewhere nothing stands in the way of a rename.
/// </summary>
internal static class WindowsLocks
{
    /// <summary>ERROR_SHARING_VIOLATION, as an HRESULT.</summary>
    private const int SharingViolation = unchecked((int)0x80070020);

    /// <summary>Two seconds in all: enough for a scanner, and not long to wait for an error.</summary>
    private const int MostTries = 100, PauseMilliseconds = 20;

    /// <summary>Throws if something would keep the file from being replaced, such as a spreadsheet that shows it.</summary>
    public static void CheckReplaceable(string target)
    {
        RefuseReadOnly(target);
        if (OperatingSystem.IsWindows())
            Outwait(() => OpenAlone(target));
    }

    /// <summary>Renames a file over another.</summary>
    public static void Replace(string draft, string target)
    {
        RefuseReadOnly(target);
        Outwait(() => Rename(draft, target));
    }

    private static void RefuseReadOnly(string target)
    {
        if (OperatingSystem.IsWindows() && new FileInfo(target) is { Exists: true, IsReadOnly: true })
            throw new IOException("It is read-only.");
    }

    private static void Rename(string draft, string target)
    {
        try
        {
            File.Move(draft, target, overwrite: true);
        }
        catch (UnauthorizedAccessException) when (OperatingSystem.IsWindows())
        {
            // A rename reports an open file as a lack of permission. Opening it tells the two apart.
            OpenAlone(target);
            throw;
        }
    }

    private static void OpenAlone(string target)
    {
        if (File.Exists(target))
            File.OpenHandle(target, share: FileShare.None).Dispose();
    }

    private static void Outwait(Action attempt)
    {
        for (int tries = 1; ; tries++)
        {
            try
            {
                attempt();
                return;
            }
            catch (Exception failure) when (MayPass(failure) && tries < MostTries)
            {
                Thread.Sleep(PauseMilliseconds);
            }
            catch (IOException failure) when (MayPass(failure))
            {
                throw new IOException("Another program has it open. Close it there, or choose another name.", failure);
            }
        }
    }

    /// <summary>A denial can pass too, since a program may have let go just after the rename failed.</summary>
    private static bool MayPass(Exception failure) =>
        OperatingSystem.IsWindows() && failure is UnauthorizedAccessException or IOException { HResult: SharingViolation };
}
