using System.IO.Compression;
using System.Reflection.PortableExecutable;
using System.Text.Json;
using System.Xml.Linq;

namespace Composable.Tests.Released;

/// <summary>What a public feed and its users expect of every package.</summary>
public sealed class PackageTests
{
    [PackedFact]
    public void Each_has_the_licence_and_a_description() => EachPackage(package =>
    {
        Assert.Equal(("MIT", "The Composable authors"), (Metadata(package, "license"), Metadata(package, "authors")));
        Assert.Equal(File.ReadAllText(Repository.PathOf("LICENSE")), Text(package.GetEntry("LICENSE")));
        Assert.NotEqual("Package Description", Metadata(package, "description"));
    });

    [PackedFact]
    public void Each_has_a_readme_that_names_it_and_links_to_no_file() => EachPackage(package =>
    {
        string readme = Text(package.GetEntry(Metadata(package, "readme")));
        Assert.Contains($"`{Metadata(package, "id")}`", readme);
        Assert.DoesNotMatch(@"\]\((?!https://)", readme);
    });

    [PackedFact]
    public void Each_assembly_of_ours_carries_its_symbols() => EachPackage(package =>
    {
        var assemblies = package.Entries.Where(entry => Path.GetExtension(entry.Name) == ".dll"
            && entry.Name.StartsWith("Composable", StringComparison.OrdinalIgnoreCase)).ToList();
        Assert.NotEmpty(assemblies);
        Assert.All(assemblies, assembly =>
        {
            using var image = new PEReader(Seekable(assembly));
            Assert.Contains(image.ReadDebugDirectory(), entry => entry.Type == DebugDirectoryEntryType.EmbeddedPortablePdb);
        });
    });

    [PackedFact]
    public void Each_passes_on_the_generator_of_those_that_it_depends_on() => EachPackage(package => Assert.All(
        Manifest(package).Where(element => element.Attribute("id")?.Value.StartsWith("Composable.", StringComparison.Ordinal) == true),
        dependency => Assert.Null(dependency.Attribute("exclude"))));

    [PackedFact]
    public void The_tool_starts_on_a_later_runtime()
    {
        using var package = ZipFile.OpenRead(Assert.Single(Directory.GetFiles(Packed.Feed, "Composable.Cli.*.nupkg")));
        var settings = JsonElement.Parse(Text(package.Entries.Single(entry => entry.Name == "composable.runtimeconfig.json")));
        Assert.Equal("Major", settings.GetProperty("runtimeOptions").GetProperty("rollForward").GetString());
    }

    private static void EachPackage(Action<ZipArchive> check)
    {
        string[] paths = Directory.GetFiles(Packed.Feed, "*.nupkg");
        Assert.NotEmpty(paths);
        Assert.All(paths, path =>
        {
            using var package = ZipFile.OpenRead(path);
            check(package);
        });
    }

    private static string Metadata(ZipArchive package, string name) =>
        Manifest(package).Single(element => element.Name.LocalName == name).Value;

    private static IEnumerable<XElement> Manifest(ZipArchive package) =>
        XDocument.Parse(Text(package.Entries.Single(entry => Path.GetExtension(entry.Name) == ".nuspec"))).Descendants();

    private static string Text(ZipArchiveEntry? entry)
    {
        Assert.NotNull(entry);
        using var reader = new StreamReader(entry.Open());
        return reader.ReadToEnd();
    }

    private static MemoryStream Seekable(ZipArchiveEntry entry)
    {
        using var content = entry.Open();
        var bytes = new MemoryStream();
        content.CopyTo(bytes);
        bytes.Position = 0;
        return bytes;
    }
}
