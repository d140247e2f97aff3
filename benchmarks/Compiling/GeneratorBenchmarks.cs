extern alias generators;

using BenchmarkDotNet.Attributes;
using generators::Composable.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Benchmarks.Compiling;

/// <summary>
/// The generator on 100 solvers, a file each: from nothing, and after an edit to another file. Roslyn's own binding is included.
/// </summary>
public class GeneratorBenchmarks
{
    private static readonly string[] Declarations =
    [
        "Lbfgs(Memory = #)",
        "Svrg, BlockLbfgs(Memory = #), PreviousDirectionsSketch, GeometricAverage",
        "Minibatch(BatchSize = #)",
        "Saga(BatchSize = #), IdentityMetric",
    ];

    private CSharpCompilation _project = null!;
    private GeneratorDriver _warm = null!;
    private GeneratorDriver _idle = null!;
    private int _edits;

    [GlobalSetup]
    public void Setup()
    {
        static bool IsNeeded(string name) =>
            name.StartsWith("System.", StringComparison.Ordinal) || name.StartsWith("Composable.A", StringComparison.Ordinal);
        static string Attributes(int index) => Declarations[index % 4].Replace("#", $"{index}", StringComparison.Ordinal);

        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => IsNeeded(Path.GetFileName(path)))
            .Select(path => MetadataReference.CreateFromFile(path));
        var sources = Enumerable.Range(1, 100).Select(index => $"using Composable; [Solver, {Attributes(index)}] partial class S{index};");
        var trees = sources.Prepend("class Other;").Select(source => CSharpSyntaxTree.ParseText(source));
        _project = CSharpCompilation.Create("User", trees, references);
        (_warm, _idle) = (HundredSolvers(), CSharpGeneratorDriver.Create(new IdleGenerator()).RunGenerators(_project));

        // An IDE's compiler has long been through the JIT's tiers.
        for (int run = 0; run < 150; run++)
            _ = (AfterUnrelatedEdit(), run % 5 == 0 ? HundredSolvers() : RoslynAlone());

        if (_warm.GetRunResult().GeneratedTrees.Length != 100)
            throw new InvalidOperationException("Some solvers were not generated.");
    }

    [Benchmark(Baseline = true)]
    public GeneratorDriver HundredSolvers() =>
        CSharpGeneratorDriver.Create(new SolverGenerator(), new FormulaGenerator()).RunGenerators(Edited());

    [Benchmark]
    public GeneratorDriver AfterUnrelatedEdit() => _warm.RunGenerators(Edited());

    /// <summary>What Roslyn spends on that edit for any generator that looks for these attributes. The rest is our own work.</summary>
    [Benchmark]
    public GeneratorDriver RoslynAlone() => _idle.RunGenerators(Edited());

    private CSharpCompilation Edited()
    {
        var edited = CSharpSyntaxTree.ParseText($"class Other {{ int _field{_edits}; }}");
        _edits++;
        return _project.ReplaceSyntaxTree(_project.SyntaxTrees[0], edited);
    }

    private sealed class IdleGenerator : IIncrementalGenerator
    {
        public void Initialize(IncrementalGeneratorInitializationContext context) => context.RegisterSourceOutput(
            context.SyntaxProvider.ForAttributeWithMetadataName("Composable.SolverAttribute", static (_, _) => true, static (_, _) => 0),
            static (_, _) => { });
    }
}
