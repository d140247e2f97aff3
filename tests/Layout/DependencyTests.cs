using System.Xml.Linq;

namespace Composable.Tests.Layout;

/// <summary>What a user takes on with each package. ONNX Runtime and ML.NET's trainers, with their native code, are in none.</summary>
public class DependencyTests
{
    [Theory]
    [InlineData("Algorithms", "System.Numerics.Tensors")]
    [InlineData("Data", "csFastFloat Google.Protobuf System.IO.Hashing")]
    [InlineData("DataView", "Composable.Data Microsoft.Data.Analysis Microsoft.ML.DataView")]
    [InlineData("Mpi", "Composable.Data")]
    [InlineData("Cli", "Composable.Data Composable.Mpi System.CommandLine")]
    public void A_package_brings_only_what_it_needs(string folder, string expected)
    {
        var project = XDocument.Load(Repository.PathOf($"src/{folder}/Composable.{folder}.csproj"));
        IEnumerable<string> Passed(string kind) => project.Descendants(kind)
            .Where(reference => reference.Attribute("PrivateAssets")?.Value is null or "none")
            .Select(reference => reference.Attribute("Include")!.Value);
        var brought = Passed("PackageReference").Concat(Passed("ProjectReference").Select(Path.GetFileNameWithoutExtension));
        Assert.Equal(expected.Split(' ').Order(), brought.Order());
    }
}
