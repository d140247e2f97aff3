extern alias generators;

using BenchmarkDotNet.Attributes;
using generators::Composable.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Benchmarks.Compiling;

/// <summary>The generator on 100 solvers, a file each: from nothing, and after an edit to another file. Roslyn's own binding is included.</summary>
public class GeneratorBenchmarks
{
    private static readonly string[] Declarations = ["Lbfgs(Memory = #)", "Svrg, BlockLbfgs(Memory = #), PreviousDirectionsSketch, GeometricAverage", "Minibatch(BatchSize = #)", "Saga(BatchSize = #), IdentityMetric"];

    private CSharpCompilation _project = null!;
    private GeneratorDriver _warm = null!;
    private int _edits;

    [GlobalSetup]
    public void Setup()
    {
        var references = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path) is var name && (name.StartsWith("System.", StringComparison.Ordinal) || name.StartsWith("Composable.A", StringComparison.Ordinal)));
        var sources = Enumerable.Range(1, 100).Select(index => $"using Composable; [Solver, {Declarations[index % 4].Replace("#", $"{index}", StringComparison.Ordinal)}] partial class S{index};");
        _project = CSharpCompilation.Create("User", sources.Prepend("class Other;").Select(source => CSharpSyntaxTree.ParseText(source)), references.Select(path => MetadataReference.CreateFromFile(path)));
        _warm = HundredSolvers();
        if (_warm.GetRunResult().GeneratedTrees.Length != 100)
            throw new InvalidOperationException("Some solvers were not generated.");
    }

    [Benchmark(Baseline = true)]
    public GeneratorDriver HundredSolvers() => CSharpGeneratorDriver.Create(new SolverGenerator(), new FormulaGenerator()).RunGenerators(Edited());

    [Benchmark]
    public GeneratorDriver AfterUnrelatedEdit() => _warm.RunGenerators(Edited());

    private CSharpCompilation Edited() => _project.ReplaceSyntaxTree(_project.SyntaxTrees[0], CSharpSyntaxTree.ParseText($"class Other {{ int _field{_edits++}; }}"));
}
