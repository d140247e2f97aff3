using System.Runtime.InteropServices;

namespace Composable;

/// <summary>
/// Asks Linux for 2 MiB pages. In a virtual machine the first touch of a 4 KiB page can take 10 µs, so that a short solve
/// spends longer on page faults than on arithmetic. Elsewhere this does nothing.
/// </summary>
internal static unsafe partial class HugePages
{
    public const long Size = 2 << 20;

    /// <summary>MADV_HUGEPAGE.</summary>
    private const int WantHugePages = 14;

    private static bool _isUnsupported = !OperatingSystem.IsLinux();

    /// <summary>A hint for the whole huge pages that lie inside pinned memory. Its content does not change.</summary>
    public static void Request(void* start, long bytes)
    {
        long first = ((long)start + Size - 1) & -Size;
        long end = ((long)start + bytes) & -Size;
        if (first >= end || _isUnsupported)
            return;

        try
        {
            _isUnsupported = Advise((nint)first, (nuint)(end - first), WantHugePages) != 0;
        }
        catch (Exception missing) when (missing is DllNotFoundException or EntryPointNotFoundException)
        {
            _isUnsupported = true;
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint address, nuint length, int advice);
}
