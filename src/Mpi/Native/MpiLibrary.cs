using System.Globalization;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>
/// The system's MPI, loaded at run time. Open MPI's handles are the addresses of exported objects and MPICH's are 32-bit constants.
/// Both are passed as a native integer, which every 64-bit calling convention puts where either callee looks.
/// </summary>
internal sealed class MpiLibrary
{
    private const string Setting = "COMPOSABLE_MPI_LIBRARY";

    private static readonly string[] OpenMpiNames = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] MpichNames = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];

    private readonly nint _handle;

    private MpiLibrary(nint handle)
    {
        _handle = handle;
        bool isOpenMpi = NativeLibrary.TryGetExport(handle, "ompi_mpi_comm_world", out _);
        nint Handle(string openMpi, int mpich) => isOpenMpi ? Export(openMpi) : mpich;
        World = Handle("ompi_mpi_comm_world", 0x44000000);
        Double = Handle("ompi_mpi_double", 0x4c00080b);
        Byte = Handle("ompi_mpi_byte", 0x4c00010d);
        Sum = Handle("ompi_mpi_op_sum", 0x58000003);
        InPlace = isOpenMpi ? 1 : -1;
    }

    /// <summary>The number of ranks that the launcher started, if it says.</summary>
    public static int? LaunchedRanks => Variable("OMPI_COMM_WORLD_SIZE") ?? Variable("PMI_SIZE");

    public nint World { get; }

    public nint Double { get; }

    public nint Byte { get; }

    public nint Sum { get; }

    public nint InPlace { get; }

    /// <summary>Loads the library that the setting names, or else the one that belongs to the launcher.</summary>
    public static MpiLibrary Load()
    {
        string[] names = Environment.GetEnvironmentVariable(Setting) is { Length: > 0 } chosen ? [chosen]
            : Variable("OMPI_COMM_WORLD_SIZE") is null && Variable("PMI_SIZE") is not null ? [.. MpichNames, .. OpenMpiNames]
            : [.. OpenMpiNames, .. MpichNames];
        foreach (string name in Environment.Is64BitProcess ? names : [])
        {
            if (NativeLibrary.TryLoad(name, out nint handle) && NativeLibrary.TryGetExport(handle, "MPI_Init_thread", out _))
                return new MpiLibrary(handle);
        }

        throw new NotSupportedException(
            $"No 64-bit MPI library was found as {string.Join(" or ", names)}. "
            + $"Install Open MPI (on Debian, openmpi-bin and libopenmpi-dev) or MPICH (mpich), or set {Setting} to the library's path.");
    }

    public nint Export(string name) => NativeLibrary.GetExport(_handle, name);

    private static int? Variable(string name)
    {
        string? text = Environment.GetEnvironmentVariable(name);
        return int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;
    }
}
