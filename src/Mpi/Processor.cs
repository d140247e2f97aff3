using System.Globalization;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Composable;

/// <summary>What ranks tell each other about the processors that they run on.</summary>
internal static class Processor
{
    /// <summary>
    /// All that decides how sums are rounded. The kernels use <see cref="Vector{T}"/>, and TensorPrimitives the widest
    /// vectors that are fast.
    /// </summary>
    public static string Arithmetic
    {
        get
        {
            int usual = Vector.IsHardwareAccelerated ? 8 * Vector<byte>.Count : 0;
            int widest = Vector512.IsHardwareAccelerated ? 512
                : Vector256.IsHardwareAccelerated ? 256
                : Vector128.IsHardwareAccelerated ? 128
                : 0;
            string vectors = usual == widest ? $"vectors of {usual} bits" : $"vectors of {usual} and {widest} bits";
            string fused = Fma.IsSupported || AdvSimd.IsSupported ? "" : " and no fused multiply-add";
            return $"{RuntimeInformation.ProcessArchitecture} with {(widest == 0 ? "no vectors" : vectors)}{fused}";
        }
    }

    /// <summary>
    /// The machine's name, and after a space the hexadecimal mask of the cores that this process may use, if it is
    /// known.
    /// </summary>
    public static string Place => $"{Environment.MachineName} {AllowedCores()}";

    /// <summary>A rank's threads, if it shares its cores equally with the ranks that may use any of them.</summary>
    /// <param name="cores">The number of cores that the rank may use.</param>
    /// <param name="own">Its <see cref="Place"/>.</param>
    /// <param name="all">The places of all ranks.</param>
    public static int FairThreads(int cores, string own, IEnumerable<string> all)
    {
        var (machine, mask) = Parse(own);
        int sharers = all.Select(Parse).Count(other => other.Machine == machine && !(other.Mask & mask).IsZero);
        return Math.Max(1, cores / Math.Max(1, sharers));
    }

    private static (string Machine, BigInteger Mask) Parse(string place)
    {
        int space = place.LastIndexOf(' ');
        string digits = place[(space + 1)..];

        // Minus one has every bit set, and a leading 0 keeps a mask from being read as negative.
        var mask = digits.Length == 0
            ? BigInteger.MinusOne
            : BigInteger.Parse("0" + digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        return (place[..space], mask);
    }

    /// <summary>macOS binds no process to cores.</summary>
    private static string AllowedCores()
    {
        const string Status = "/proc/self/status", Field = "Cpus_allowed:";
        string? line = File.Exists(Status)
            ? File.ReadLines(Status).FirstOrDefault(static line => line.StartsWith(Field, StringComparison.Ordinal))
            : null;
        return line is null ? "" : string.Concat(line[Field.Length..].Where(char.IsAsciiHexDigit));
    }
}
