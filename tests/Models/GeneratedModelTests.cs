using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Composable.Tests.Models;

/// <summary>What the generator writes for each kind of model, and when it writes it again.</summary>
public class GeneratedModelTests
{
    private const string Model = Compiler.Usings + """
        [FiniteSum] partial struct Counts(double[] dose, int[] count)
        {
            public int Rows => count.Length;
            public int Dimension => 2;
            public double Term(ReadOnlySpan<double> x, int row) => Links.Poisson(x[0] + x[1] * dose[row], count[row]);
        }
        """;

    private const string Helper =
        Compiler.Usings + "static class Links { public static double Poisson(double z, int y) => Math.Exp(z) - y * z; }";

    [Fact]
    public Task Objective() => Snapshot("model-objective", """
        [Objective]
        public readonly partial struct Chain(int links)
        {
            public int Dimension => links;

            public double Value(ReadOnlySpan<double> x)
            {
                double energy = 0;
                for (int i = 1; i < x.Length; i++)
                {
                    double stretch = x[i] - x[i - 1] - 1;
                    energy += stretch * stretch;
                }

                return energy;
            }
        }
        """);

    [Fact]
    public Task Finite_sum() => Snapshot("model-finite-sum", """
        [FiniteSum]
        public readonly partial struct Logit(double[] features, double[] labels, int width)
        {
            public int Rows => labels.Length;
            public int Dimension => width;

            public double Term(ReadOnlySpan<double> x, int row)
            {
                double score = 0;
                for (int j = 0; j < width; j++)
                    score += x[j] * features[row * width + j];

                return StableMath.Softplus(-labels[row] * score);
            }

            public double Penalty(ReadOnlySpan<double> x) => 0.01 * x[0] * x[0];
        }
        """);

    [Fact]
    public Task Least_squares() => Snapshot("model-least-squares", """
        [LeastSquares]
        public readonly partial struct Decay(double[] time, double[] level)
        {
            public int Rows => time.Length;
            public int Dimension => 2;

            public double Residual(ReadOnlySpan<double> x, int row) => x[0] * Math.Exp(-x[1] * time[row]) - level[row];
        }
        """);

    [Theory]
    [InlineData(2, "class Other { int _changed; }")]
    [InlineData(1, "// A comment moves the helper.\n" + Helper + " static class Unused;")]
    [InlineData(0, "// A comment moves the model.\n" + Model)]
    public void An_edit_that_leaves_the_code_alone_regenerates_nothing(int file, string edited) =>
        Assert.Equal(IncrementalStepRunReason.Cached, AfterEdit(file, edited).Reason);

    [Theory]
    [InlineData("Math.Exp", "Math.Sin", "Sin(")]
    [InlineData("y * z", "1.25 * y * z", "1.25")]
    public void An_edit_to_a_helper_in_another_file_regenerates_the_model(string before, string after, string expected)
    {
        var (reason, text) = AfterEdit(1, Helper.Replace(before, after, StringComparison.Ordinal));
        Assert.Equal(IncrementalStepRunReason.Modified, reason);
        Assert.Contains(expected, text);
    }

    private static (IncrementalStepRunReason Reason, string Text) AfterEdit(int file, string edited)
    {
        var before = Compiler.Create(Model, Helper, "class Other;");
        var tree = before.SyntaxTrees[file];
        var after = before.ReplaceSyntaxTree(tree, CSharpSyntaxTree.ParseText(edited, Compiler.ParseOptions, tree.FilePath));
        var result = Compiler.NewDriver().RunGenerators(before).RunGenerators(after).GetRunResult();
        var steps = result.Results.SelectMany(one => one.TrackedOutputSteps.Values).SelectMany(all => all);
        return (Assert.Single(steps.SelectMany(step => step.Outputs)).Reason, Assert.Single(result.GeneratedTrees).ToString());
    }

    private static SettingsTask Snapshot(string name, string source)
    {
        var compiler = new Compiler(Compiler.Usings + source);
        Assert.Empty(compiler.Complaints);
        return Verify(Assert.Single(compiler.Generated), "cs").UseDirectory(Repository.PathOf("snapshots"))
            .UseFileName(name).DisableDiff();
    }
}
