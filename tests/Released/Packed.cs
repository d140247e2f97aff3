namespace Composable.Tests.Released;

/// <summary>What .ci/consume has made: the packed packages, and each release's samples built against them.</summary>
internal static class Packed
{
    private static readonly string? Folder = Environment.GetEnvironmentVariable("COMPOSABLE_PACKED") is { Length: > 0 } folder
        ? folder
        : null;

    public static string? SkipReason => Folder is null ? "This needs the packed packages. Run .ci/consume." : null;

    public static string Feed => Path.Combine(Folder!, "feed");

    public static string Sample(string release, string name) =>
        Path.Combine(Folder!, "samples", release, name, "bin", "Release", "net10.0", name + ".dll");
}

public sealed class PackedFactAttribute : FactAttribute
{
    public PackedFactAttribute() => Skip = Packed.SkipReason;
}

public sealed class PackedTheoryAttribute : TheoryAttribute
{
    public PackedTheoryAttribute() => Skip = Packed.SkipReason;
}
