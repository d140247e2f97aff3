using System.Reflection;
using System.Runtime.Loader;

namespace Composable.Tests.Models;

/// <summary>A model that the generator has been run on. Its static <c>Sample</c> makes one with a given number of rows.</summary>
/// <param name="Type">The struct.</param>
/// <param name="HasLanes">Whether it got kernels with a row in each lane.</param>
internal sealed record CompiledModel(Type Type, bool HasLanes)
{
    public const string Usings = """
        global using System; global using System.Collections.Generic; global using System.Linq;
        global using System.Numerics.Tensors; global using Composable;
        """;

    public static string Source(string name) => File.ReadAllText(Repository.PathOf($"tests/Models/Sources/{name}"));

    /// <summary>A sum whose <c>Term</c> has these statements, over the data of <c>Sources/Host.txt</c>.</summary>
    public static string WithTerm(string name, string statements) =>
        Source("Host.txt").Replace("NAME", name, StringComparison.Ordinal).Replace("STATEMENTS", statements, StringComparison.Ordinal);

    public static Compiler NewCompiler(IEnumerable<string> sources) => new([Usings, Source("Draw.cs"), .. sources]);

    public static Dictionary<string, CompiledModel> Compile(IEnumerable<string> sources)
    {
        var compiler = NewCompiler(sources);
        var assembly = new AssemblyLoadContext("Models").LoadFromStream(new MemoryStream(compiler.Emit()));
        var types = assembly.GetTypes().Where(type => type.GetMethod("Sample") is not null).ToList();
        if (!types.TrueForAll(typeof(IHessianProducts<double>).IsAssignableFrom))
            Assert.Fail(string.Join('\n', compiler.Findings.AsEnumerable()));

        const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;
        return types.ToDictionary(
            type => type.Name,
            type => new CompiledModel(type, type.GetMethods(Hidden).Any(one => one.Name.EndsWith("LaneGradient", StringComparison.Ordinal))));
    }

    public IHessianProducts<double> Sample(int rows) => (IHessianProducts<double>)Type.GetMethod("Sample")!.Invoke(null, [rows])!;

    /// <summary>Holds every kernel against the C#: each remainder of rows in a vector of up to eight, and then several chunks.</summary>
    public void AssertMatchesItsCSharp()
    {
        foreach (int rows in (int[])[.. Enumerable.Range(1, 16), 203])
            new ModelCheck(Sample(rows), seed: rows).AssertAll();
    }
}
