using System.Runtime.InteropServices;

namespace Composable;

/// <summary>What the system knows a file by, whatever its name. Two are equal if they are one file.</summary>
/// <param name="Device">The file system.</param>
/// <param name="Number">The file's number within it.</param>
/// <param name="IsStream">Whether it is a pipe, a socket or a terminal or such, which keeps no content.</param>
/// <param name="IsDisk">Whether it is a block device.</param>
internal readonly partial record struct FileStatus(long Device, long Number, bool IsStream, bool IsDisk)
{
    // The runtime's own wrapper has one layout on every Unix, whereas libc's stat differs by system and processor.
    private const string UnixLibrary = "libSystem.Native";
    private const int TypeBits = 0xF000, Pipe = 0x1000, CharacterDevice = 0x2000, BlockDevice = 0x6000, Socket = 0xC000;

    /// <summary>The file that opening a path would give, or null if there is none.</summary>
    public static FileStatus? Of(string path)
    {
        path = Path.GetFullPath(path);
        if (!OperatingSystem.IsWindows())
            return Stat(path, out var status) == 0 ? From(status) : null;

        // Opening a pipe only to look at it would use up its one connection.
        if (path.StartsWith(@"\\.\", StringComparison.Ordinal) && path is not [_, _, _, _, _, ':', ..])
            return new(0, 0, IsStream: true, IsDisk: false);

        try
        {
            using var file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            return OfWindowsHandle(file.DangerousGetHandle());
        }
        catch (Exception closed) when (closed is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>The file behind an open descriptor. Windows has those from 0 to 2.</summary>
    public static FileStatus? Of(int descriptor)
    {
        const int WindowsStandardInput = -10;
        if (OperatingSystem.IsWindows())
            return OfWindowsHandle(GetStdHandle(WindowsStandardInput - descriptor));

        return Stat(descriptor, out var status) == 0 ? From(status) : null;
    }

    private static FileStatus From(in UnixStatus status)
    {
        int type = status.Mode & TypeBits;
        return new(status.Device, status.Number, type is Pipe or CharacterDevice or Socket, type == BlockDevice);
    }

    private static FileStatus? OfWindowsHandle(nint handle)
    {
        // A pipe or a console has no number of its own, so any two would pass for one file.
        const int WindowsCharacterDevice = 2, WindowsPipe = 3;
        if (GetFileType(handle) is WindowsCharacterDevice or WindowsPipe)
            return new(0, 0, IsStream: true, IsDisk: false);

        return GetFileInformationByHandle(handle, out var status) != 0
            ? new(status.Volume, ((long)status.NumberHigh << 32) | status.NumberLow, IsStream: false, IsDisk: false)
            : null;
    }

    [LibraryImport(UnixLibrary, EntryPoint = "SystemNative_Stat", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Stat(string path, out UnixStatus status);

    [LibraryImport(UnixLibrary, EntryPoint = "SystemNative_FStat")]
    private static partial int Stat(nint descriptor, out UnixStatus status);

    [LibraryImport("kernel32.dll")]
    private static partial nint GetStdHandle(int which);

    [LibraryImport("kernel32.dll")]
    private static partial int GetFileType(nint handle);

    [LibraryImport("kernel32.dll")]
    private static partial int GetFileInformationByHandle(nint handle, out WindowsStatus status);

    /// <summary>The runtime's FileStatus, with room for fields that a later one may append.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct UnixStatus
    {
        [FieldOffset(4)]
        public int Mode;

        [FieldOffset(88)]
        public long Device;

        [FieldOffset(104)]
        public long Number;
    }

    /// <summary>BY_HANDLE_FILE_INFORMATION.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 52)]
    private struct WindowsStatus
    {
        [FieldOffset(28)]
        public uint Volume;

        [FieldOffset(44)]
        public uint NumberHigh;

        [FieldOffset(48)]
        public uint NumberLow;
    }
}
