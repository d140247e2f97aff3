using System.Globalization;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Composable;

/// <summary>
/// The files that this process has open, which Unix also names /dev/stdout or /dev/fd/3. Opening such a name
/// again would write from the start of a file that the shell has opened to append to.
/// </summary>
internal static partial class Descriptor
{
    public const int Input = 0, Output = 1, Errors = 2;

    /// <summary>The descriptor that a path stands for, once its links are resolved.</summary>
    public static int? NamedBy(string resolved)
    {
        bool isOwn = resolved.StartsWith("/dev/fd/", StringComparison.Ordinal)
            || (resolved.StartsWith($"/proc/{Environment.ProcessId}/", StringComparison.Ordinal)
                && Path.GetFileName(Path.GetDirectoryName(resolved)) == "fd");
        return isOwn
            && int.TryParse(Path.GetFileName(resolved), NumberStyles.None, CultureInfo.InvariantCulture, out int number)
            ? number
            : null;
    }

    /// <summary>Whether the parent process passed it on. The runtime marks all that it opens itself to close on exec.</summary>
    public static bool IsInherited(int descriptor)
    {
        const int GetFlags = 1;
        return OperatingSystem.IsWindows() || Control(descriptor, GetFlags) == 0;
    }

    /// <summary>Writes after what has been written already, and leaves the descriptor open.</summary>
    public static void Write(int descriptor, Action<Stream> write)
    {
        if (descriptor is Output or Errors)
        {
            using var console = descriptor == Output ? Console.OpenStandardOutput() : Console.OpenStandardError();
            write(console);
            return;
        }

        using var stream = new FileStream(new SafeFileHandle(descriptor, ownsHandle: false), FileAccess.Write);
        if (stream.CanSeek)
            stream.Seek(0, SeekOrigin.End);

        write(stream);

        // The stream keeps a position of its own. Asking for the handle moves the system's there, for the next writer.
        _ = stream.SafeFileHandle;
    }

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command);
}
