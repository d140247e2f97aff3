using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Tests.Generator;

/// <summary>The places and settings that generated code has to work in.</summary>
public class HostTests
{
    private const string Parts = "[Solver(Dimension = 1), Minibatch(BatchSize = 2), DecayingStep(Initial = 0.05)]";
    private const string Formulas = "[Loss] public partial struct L(double @fixed) { public double Value(double z, double y) => @fixed * (z - y) * (z - y); } "
        + "[Objective] public partial struct O { public static double Value(double @params) => 0.5 * @params * @params; }";

    [Theory]
    [InlineData("[Solver] partial class S;", "S")]
    [InlineData("[Solver] public static partial class S;", "S")]
    [InlineData("[Solver] internal sealed partial record S;", "S")]
    [InlineData("namespace A.B { [Solver] abstract partial class S<T, TObjective> where T : struct; }", "A.B.S<int, string>")]
    [InlineData("partial class C<T> { [Solver] public partial class S; }", "C<int>.S")]
    [InlineData("readonly ref partial struct C { [Solver] public partial class S; }", "C.S")]
    [InlineData("partial record C(int X) { public partial record struct D { [Solver] public partial class S; } }", "C.D.S")]
    [InlineData("partial interface IC { [Solver] partial class S; }", "IC.S")]
    [InlineData("namespace @fixed { partial class @params<@int> { [Solver] public partial class @class; } }", "@fixed.@params<int>.@class")]
    [InlineData("[Solver] partial class S; [Lbfgs(Memory = 3)] partial class S;", "S")]
    [InlineData("namespace Mine { class System; class Composable; [Solver] partial class S { public const int Math = 1; } }", "Mine.S")]
    [InlineData("[Solver] partial class Parent; [Solver, Bfgs] partial class S : Parent;", "S")]
    public void A_solver_runs_wherever_it_is_declared(string declaration, string name) =>
        Assert.Equal(3, new Compiler(Compiler.Usings + declaration + Entry(name)).Run<double>(), 1e-8);

    [Fact]
    public void Names_that_differ_only_in_case_arity_or_nesting_get_files_of_their_own()
    {
        var compiler = new Compiler(Compiler.Usings + """
            namespace P { [Solver] partial class Fit; [Solver] partial class Fit<T>; [Solver] partial class FIT; [Solver] partial class R_Fit; partial class R { [Solver] partial class Fit; } }
            namespace Q { [Solver] partial class Fit; }
            """);
        Assert.Equal(6, compiler.Generated.Length);
        Assert.Empty(compiler.Complaints);
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("sv-SE")]
    [InlineData("tr-TR")]
    public void The_text_is_the_same_in_every_culture(string culture)
    {
        string[] Generate(CultureInfo chosen)
        {
            var before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = chosen;
            var compiler = new Compiler($"{Compiler.Usings}{Parts} partial class S; {Formulas} [Solver, Lbfgs(Memory = -1)] partial class Bad;");
            CultureInfo.CurrentCulture = before;
            return [.. compiler.Generated, .. compiler.Findings.Select(Compiler.Message)];
        }

        Assert.Equal(Generate(CultureInfo.InvariantCulture), Generate(new CultureInfo(culture)));
    }

    [Theory]
    [InlineData(NullableContextOptions.Disable, LanguageVersion.CSharp12)]
    [InlineData(NullableContextOptions.Enable, LanguageVersion.CSharp14)]
    public void Strict_settings_give_no_warning_and_the_same_result(NullableContextOptions nullable, LanguageVersion language)
    {
        var parse = Compiler.ParseOptions.WithLanguageVersion(language);
        var input = Compiler.Create().AddSyntaxTrees(CSharpSyntaxTree.ParseText(
            $"{Compiler.Usings}[Solver] public partial class S; namespace Mine {{ class System; {Parts} public partial class Noisy; {Formulas} }} {Entry("S")}", parse));
        var compiler = new Compiler(input.WithOptions(input.Options.WithOverflowChecks(true).WithAllowUnsafe(false).WithNullableContextOptions(nullable)));
        Assert.Equal(4, compiler.Generated.Length);
        Assert.Equal(3, compiler.Run<double>(), 1e-8);
    }

    [Fact]
    public void Projects_that_share_their_internals_get_no_duplicate_types()
    {
        byte[] library = new Compiler(Compiler.Create(Compiler.Usings + """
            [assembly: System.Runtime.CompilerServices.InternalsVisibleTo("User")] [Solver] partial class Theirs;
            """ + Formulas).WithAssemblyName("Library")).Emit();
        var app = Compiler.Create(Compiler.Usings + "[Solver] partial class Ours;" + Entry("Theirs")).AddReferences(MetadataReference.CreateFromImage(library));
        Assert.Equal(3, new Compiler(app).Run<double>([library]), 1e-8);
    }

    [Fact]
    public void A_broken_solver_leaves_the_others_their_code() => Assert.Equal(2, new Compiler(
        Compiler.Usings + "[Solver] partial class A; [Solver, Lbfgs, Bfgs] partial class B; [Solver, Lbfgs(Memory = ), Nope] partial class C;").Generated.Length);

    [Theory]
    [InlineData("CountSketch/Program.cs")]
    [InlineData("Momentum/Program.cs")]
    [InlineData("DampedBfgs/DampedBfgs.cs", "DampedBfgsApp/Program.cs")]
    public async Task A_sample_cut_off_at_any_token_crashes_nothing(params string[] files)
    {
        const string Users = "using Composable; using Damping; [Solver, CountSketch] partial class A; [Solver, Momentum] partial class B; [Solver, DampedBfgs] partial class C;";
        var whole = Compiler.Create([.. files.Select(file => File.ReadAllText(Repository.PathOf("samples/" + file))), "global using System;" + Users]);

        // Roslyn's own record of steps throws on some of these edits. An IDE keeps no such record.
        var driver = Compiler.NewDriver(tracksSteps: false);
        foreach (var tree in whole.SyntaxTrees.SkipLast(1))
        {
            foreach (var (index, token) in tree.GetRoot().DescendantTokens().Index())
            {
                var cut = whole.ReplaceSyntaxTree(tree, CSharpSyntaxTree.ParseText(tree.ToString()[..token.SpanStart], Compiler.ParseOptions));
                Assert.All((driver = driver.RunGenerators(cut)).GetRunResult().Results, result => Assert.Null(result.Exception));

                // The analyzer shares the readers, and is far slower to drive.
                if (index % 40 == 0)
                    Assert.DoesNotContain(await Compiler.Analyze(cut), finding => finding.Id == "AD0001");
            }
        }
    }

    private static string Entry(string solver) =>
        $"public static class Entry {{ public static double Run() => {solver}.Minimize((x, g) => {{ g[0] = 2 * (x[0] - 3); return (x[0] - 3) * (x[0] - 3); }}, [0.0]).Point[0]; }}";
}
