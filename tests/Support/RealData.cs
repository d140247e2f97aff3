namespace Composable.Tests.Support;

internal static class RealData
{
    public static string? Folder { get; } = Environment.GetEnvironmentVariable("COMPOSABLE_DATA") is { Length: > 0 } folder ? folder : null;

    public static string? SkipReason => Folder is null ? "Set COMPOSABLE_DATA to the folder of public data sets." : null;

    public static string PathOf(string name) => Path.Combine(Folder!, name);

    public static Table Table(string name) => DataFile.Load<double>(PathOf("libsvm/" + name)) is var data ? new(data.Features.ToMat(), data.Labels.ToVec()) : null!;
}

public sealed class RealDataFactAttribute : FactAttribute
{
    public RealDataFactAttribute() => Skip = RealData.SkipReason;
}

public sealed class RealDataTheoryAttribute : TheoryAttribute
{
    public RealDataTheoryAttribute() => Skip = RealData.SkipReason;
}
