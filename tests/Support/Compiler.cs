extern alias generators;

using System.Collections.Immutable;
using System.Globalization;
using System.Runtime.Loader;
using generators::Composable.Generators;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Composable.Tests.Support;

/// <summary>Compiles source as a user's project would, with our generators and analyzers.</summary>
internal sealed class Compiler
{
    public const string Usings = "using System; using System.Numerics; using Composable; using Composable.Authoring;\n";

    public static readonly CSharpParseOptions ParseOptions = new(LanguageVersion.CSharp14, DocumentationMode.Diagnose);

    public static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path) is var name && (name.StartsWith("System.", StringComparison.Ordinal)
                || name.StartsWith("Microsoft.ML.", StringComparison.Ordinal)
                || name is "Microsoft.Data.Analysis.dll" or "Composable.DataView.dll"
                || name is "netstandard.dll" or "Composable.Abstractions.dll" or "Composable.Algorithms.dll" or "Composable.Data.dll" or "Composable.Mpi.dll"))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public Compiler(params string[] sources)
        : this(Create(sources))
    {
    }

    public Compiler(CSharpCompilation input)
    {
        Driver = NewDriver().WithUpdatedParseOptions(input.SyntaxTrees[0].Options).RunGeneratorsAndUpdateCompilation(input, out var output, out var crashes);
        Assert.Empty(crashes);
        Output = output;
    }

    public static ImmutableArray<DiagnosticAnalyzer> Analyzers => [new DeclarationAnalyzer()];

    public GeneratorDriver Driver { get; }

    public Compilation Output { get; }

    public string[] Generated => [.. Driver.GetRunResult().GeneratedTrees.Select(tree => tree.ToString())];

    /// <summary>What our analyzers report. A crash of one would show here too.</summary>
    public Diagnostic[] Findings => field ??= Analyze(Output).Result;

    /// <summary>The compiler's own errors and warnings, less those for missing docs in the test's source.</summary>
    public Diagnostic[] Complaints =>
    [
        .. Output.GetDiagnostics().Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning
            && (diagnostic.Id != "CS1591" || diagnostic.Location.SourceTree!.FilePath.EndsWith(".g.cs", StringComparison.Ordinal))),
    ];

    public static CSharpCompilation Create(params string[] sources) => CSharpCompilation.Create(
        "User",
        sources.Select((source, index) => CSharpSyntaxTree.ParseText(source, ParseOptions, $"User{index}.cs")),
        References,
        new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary, nullableContextOptions: NullableContextOptions.Enable, warningLevel: 9999, optimizationLevel: OptimizationLevel.Release));

    public static GeneratorDriver NewDriver(bool tracksSteps = true) => CSharpGeneratorDriver.Create(
        [new SolverGenerator().AsSourceGenerator(), new FormulaGenerator().AsSourceGenerator()],
        parseOptions: ParseOptions,
        driverOptions: new GeneratorDriverOptions(default, tracksSteps));

    public static async Task<Diagnostic[]> Analyze(Compilation compilation) =>
        [.. (await compilation.WithAnalyzers(Analyzers).GetAnalyzerDiagnosticsAsync().ConfigureAwait(false)).OrderBy(finding => finding.Location.SourceSpan.Start)];

    public static string Message(Diagnostic diagnostic) => diagnostic.GetMessage(CultureInfo.InvariantCulture);

    public static string Underlined(Diagnostic diagnostic) => diagnostic.Location.SourceTree!.GetText().ToString(diagnostic.Location.SourceSpan);

    public byte[] Emit()
    {
        Assert.Empty(Complaints);
        using var image = new MemoryStream();
        Assert.True(Output.Emit(image).Success);
        return image.ToArray();
    }

    /// <summary>Calls <c>Entry.Run</c> in the compiled source.</summary>
    public T Run<T>(byte[][]? libraries = null, object[]? arguments = null)
    {
        var context = new AssemblyLoadContext("User");
        foreach (byte[] library in libraries ?? [])
            context.LoadFromStream(new MemoryStream(library));

        return (T)context.LoadFromStream(new MemoryStream(Emit())).GetType("Entry")!.GetMethod("Run")!.Invoke(null, arguments)!;
    }
}
