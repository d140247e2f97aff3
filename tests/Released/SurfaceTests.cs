using System.Security.Cryptography;
using Microsoft.CodeAnalysis;

namespace Composable.Tests.Released;

/// <summary>All that a release offered is still there.</summary>
public sealed class SurfaceTests
{
    private const string Library = """
        public interface IPart { void Run(); }
        public class Tool<T> : System.IDisposable { public int Size { get; set; } public void Use(int count = 1) { } public void Dispose() { } }
        public enum Mode { Fast, Slow }
        public interface IBase { } public interface IMiddle : IBase { } public interface ITop : IMiddle { }
        public abstract class Runner
        {
            public void Call<TObjective>(TObjective it) where TObjective : IMiddle { }
            public virtual void Hook<TObjective>() where TObjective : IMiddle { }
        }
        public interface IRunner { void Ask<TObjective>(int it) where TObjective : IMiddle; }
        """;

    private static readonly string[] Releases = Directory.GetDirectories(Repository.PathOf("tests/Released"));

    [PackedFact]
    public void The_packed_packages_have_the_surface_of_every_release()
    {
        string[] surface = Surface.OfPackages(Packed.Feed);

        // A new release's record is a copy of this.
        File.WriteAllLines(Path.Combine(AppContext.BaseDirectory, "surface.txt"), surface);
        AssertKept(OnRecord("surface.txt"), surface);
    }

    [Fact]
    public void The_built_libraries_have_the_surface_of_every_release() => AssertKept(
        OnRecord("surface.txt").Where(line => !line.StartsWith("package ", StringComparison.Ordinal)),
        Surface.Of([.. Compiler.References.Where(reference => Path.GetFileName(reference.Display!).StartsWith("Composable", StringComparison.Ordinal))]));

    [Fact]
    public void Every_released_flag_is_still_on_record() =>
        AssertKept(OnRecord("flags.txt"), File.ReadLines(Repository.PathOf("tests/Fixtures/flags.txt")));

    /// <summary>Only a release changes these files, and with them their sums.</summary>
    [Fact]
    public void The_records_of_releases_are_unedited()
    {
        var sums = File.ReadLines(Repository.PathOf("tests/Released/SHA256SUMS")).Select(line => line.Split("  "))
            .ToDictionary(parts => parts[1], parts => parts[0]);
        Assert.Contains("src/Algorithms/PublicAPI.Shipped.txt", sums.Keys);
        Assert.All(sums, sum => Assert.True(
            sum.Value == Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Repository.PathOf(sum.Key)))),
            $"{sum.Key} records a release, and has been edited."));
    }

    [Theory]
    [InlineData("void Use(", "void Apply(")]
    [InlineData("int count", "int number")]
    [InlineData("int count", "long count")]
    [InlineData("count = 1", "count = 2")]
    [InlineData("count = 1", "count = 1, int more = 0")]
    [InlineData("public void Use", "public static void Use")]
    [InlineData("set;", "init;")]
    [InlineData("public int Size", "public required int Size")]
    [InlineData("public class", "public sealed class")]
    [InlineData("public class", "internal class")]
    [InlineData(" : System.IDisposable", "")]
    [InlineData("IDisposable", "IDisposable where T : struct")]
    [InlineData("void Run();", "void Run(); void Stop();")]
    [InlineData("IPart", "IPart : System.IDisposable")]
    [InlineData("Fast, Slow", "Fast, Even, Slow")]
    [InlineData("(TObjective it) where TObjective : IMiddle", "(TObjective it) where TObjective : ITop")]
    [InlineData("(TObjective it) where TObjective : IMiddle", "(TObjective it) where TObjective : IBase, IPart")]
    [InlineData("(TObjective it) where TObjective : IMiddle", "(TObjective it) where TObjective : struct, IMiddle")]
    [InlineData("(TObjective it) where TObjective : IMiddle", "(TObjective other) where TObjective : IBase")]
    [InlineData("() where TObjective : IMiddle", "() where TObjective : IBase")]
    [InlineData("(int it) where TObjective : IMiddle", "(int it) where TObjective : IBase")]
    public void A_breaking_change_takes_a_line_away(string before, string after) => Assert.NotEmpty(Lost(before, after));

    [Theory]
    [InlineData("void Run();", "void Run(); void Stop() { }")]
    [InlineData("public void Use", "public int More { get; init; } public void Use")]
    [InlineData("Fast, Slow", "Fast, Slow, Even")]
    [InlineData("(TObjective it) where TObjective : IMiddle", "(TObjective it) where TObjective : IBase")]
    public void An_addition_takes_none_away(string before, string after) => Assert.Empty(Lost(before, after));

    private static IEnumerable<string> OnRecord(string name) =>
        Releases.SelectMany(release => File.ReadLines(Path.Combine(release, name)));

    private static void AssertKept(IEnumerable<string> released, IEnumerable<string> present)
    {
        string[] lost = [.. Missing(released, present)];
        Assert.True(lost.Length == 0, $"A release offered what is now gone or changed:\n{string.Join('\n', lost)}");
    }

    private static IEnumerable<string> Lost(string before, string after) =>
        Missing(SurfaceOf(Library), SurfaceOf(Library.Replace(before, after, StringComparison.Ordinal)));

    private static IEnumerable<string> Missing(IEnumerable<string> released, IEnumerable<string> present)
    {
        HashSet<string> surface = [.. present];
        return released.Except(surface).Where(line => !Loosening.Covers(surface, line));
    }

    private static string[] SurfaceOf(string source)
    {
        using var image = new MemoryStream();
        Assert.True(Compiler.Create(source).WithAssemblyName("Library").Emit(image).Success);
        return Surface.Of([MetadataReference.CreateFromImage(image.ToArray())]);
    }
}
