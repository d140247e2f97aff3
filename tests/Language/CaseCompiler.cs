using System.Reflection;
using System.Runtime.Loader;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Tests.Language;

/// <summary>Builds many cases in one compilation, and charges each diagnostic to its own case, so that no case fails for another.</summary>
internal sealed partial class CaseCompiler
{
    private const string Refusal = "CMP013";

    private const string ImplicitUsings = """
        global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;
        global using System.Numerics; global using System.Threading; global using System.Threading.Tasks;
        """;

    /// <summary>What the compiler says, as a mere warning, when a generator or an analyzer throws.</summary>
    private static readonly string[] Crashes = ["CS8784", "CS8785", "AD0001"];

    /// <summary>What <c>dynamic</c> needs. A user's project has it.</summary>
    private static readonly MetadataReference Binder = MetadataReference.CreateFromFile(typeof(Microsoft.CSharp.RuntimeBinder.Binder).Assembly.Location);

    private readonly Case[] _cases;

    /// <summary>What is reported, by the namespace of its case. What is in no case's file has the empty name.</summary>
    private readonly List<(string Owner, Diagnostic Diagnostic)> _reported = [];

    private CaseCompiler(Case[] cases) => _cases = cases;

    private bool HasOwnerless => _reported.Exists(report => report.Owner.Length == 0);

    [GeneratedRegex(@"\bCase_[A-Za-z0-9]+_")]
    private static partial Regex CaseNamespace { get; }

    public static Dictionary<string, CompiledCase> Compile(IEnumerable<Case> cases) =>
        new CaseCompiler([.. cases]).Build().ToDictionary(compiled => compiled.Case.Name);

    private static string OwnerOf(SyntaxTree? tree) => CaseNamespace.Match(tree?.ToString() ?? "").Value;

    private static bool Matters(Diagnostic diagnostic) => diagnostic.Severity == DiagnosticSeverity.Error || Crashes.Contains(diagnostic.Id)
        || (diagnostic.Severity == DiagnosticSeverity.Warning && diagnostic.Location.GetLineSpan().Path?.EndsWith(".g.cs", StringComparison.Ordinal) == true);

    private IEnumerable<CompiledCase> Build()
    {
        var assembly = Load(Generate());

        // A crash has no place in the source, so halving finds its case.
        return HasOwnerless && _cases.Length > 1
            ? _cases.Chunk((_cases.Length + 1) / 2).SelectMany(half => new CaseCompiler(half).Build())
            : _cases.Select(one => Result(one, assembly));
    }

    private Compilation Generate()
    {
        var input = Compiler.Create(ImplicitUsings).AddReferences(Binder)
            .AddSyntaxTrees(_cases.Select(one => CSharpSyntaxTree.ParseText(one.Source, Compiler.ParseOptions, $"{one.Namespace}.cs")));

        // Without optimisation both the compiler and the JIT are quicker.
        input = input.WithOptions(input.Options.WithAllowUnsafe(true).WithOptimizationLevel(OptimizationLevel.Debug).WithConcurrentBuild(false));
        Compiler.NewDriver(tracksSteps: false).RunGeneratorsAndUpdateCompilation(input, out var output, out var diagnostics);
        Note(diagnostics);

        // The analyzer gets the input, since with the output it would bind all generated code a second time.
        Note(Compiler.Analyze(input).Result);
        return output;
    }

    /// <summary>Leaves out the cases that do not compile, until the rest do.</summary>
    private Assembly? Load(Compilation compilation)
    {
        while (!HasOwnerless)
        {
            using var image = new MemoryStream();
            var result = compilation.Emit(image);
            string[] faulty = Note(result.Diagnostics);
            image.Position = 0;
            if (result.Success)
                return new AssemblyLoadContext("Cases").LoadFromStream(image);

            compilation = compilation.RemoveSyntaxTrees(compilation.SyntaxTrees.Where(tree => faulty.Contains(OwnerOf(tree))));
        }

        return null;
    }

    /// <summary>Keeps the diagnostics that matter, and returns their owners.</summary>
    private string[] Note(IEnumerable<Diagnostic> diagnostics)
    {
        // A generator's own diagnostic may have a path and no tree.
        (string Owner, Diagnostic Diagnostic)[] reports =
        [
            .. from diagnostic in diagnostics
               where Matters(diagnostic)
               let place = diagnostic.Location
               select (place.IsInSource ? OwnerOf(place.SourceTree) : CaseNamespace.Match(place.GetLineSpan().Path ?? "").Value, diagnostic),
        ];
        _reported.AddRange(reports);
        return [.. reports.Select(report => report.Owner)];
    }

    private CompiledCase Result(Case one, Assembly? assembly)
    {
        var byIsRefusal = _reported.Where(report => report.Owner == one.Namespace || report.Owner.Length == 0)
            .ToLookup(report => report.Diagnostic.Id == Refusal, report => report.Diagnostic.ToString());
        return new(one, [.. byIsRefusal[true]], [.. byIsRefusal[false]], assembly);
    }
}
