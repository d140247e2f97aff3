using System.Runtime.InteropServices;
using System.Text;

namespace Composable.Cli;

/// <summary>Has a console of Windows show UTF-8 until disposed. Its code page is the shell's, and outlives this process.</summary>
internal sealed partial class WindowsConsole : IDisposable
{
    private const int StandardError = -12;

    /// <summary>ENABLE_VIRTUAL_TERMINAL_PROCESSING.</summary>
    private const int ObeysEscapes = 4;

    private readonly Encoding _shellsEncoding = Console.OutputEncoding;

    public WindowsConsole() => Console.OutputEncoding = Encoding.UTF8;

    /// <summary>Windows Terminal does. An older console would print the codes for colours as text.</summary>
    public static bool ShowsColour => GetConsoleMode(GetStdHandle(StandardError), out int mode) != 0 && (mode & ObeysEscapes) != 0;

    public void Dispose() => Console.OutputEncoding = _shellsEncoding;

    [LibraryImport("kernel32.dll")]
    private static partial nint GetStdHandle(int which);

    [LibraryImport("kernel32.dll")]
    private static partial int GetConsoleMode(nint handle, out int mode);
}
