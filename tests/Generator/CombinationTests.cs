namespace Composable.Tests.Generator;

public class CombinationTests
{
    /// <summary>Gauss-Newton needs residuals. These start from the same value as the logistic loss, ln 2.</summary>
    private const string Residuals = """
        [LeastSquares]
        readonly partial struct Residuals
        {
            public int Rows => 64;
            public int Dimension => 5;
            public double Residual(ReadOnlySpan<double> x, int row) => Math.Sqrt(Math.Log(2)) * Math.Exp(-x[row % 5]) - x[0] * row / 64;
        }

        [FiniteSum] public readonly partial struct Terms
        {
            public int Rows => 64;
            public int Dimension => 5;
            public double Term(ReadOnlySpan<double> x, int row) => Math.Log(1 + Math.Exp(-x[row % 5])) + x[0] * x[0];
        }
        """;

    /// <summary>All pairs take over a minute, so they are left to CI. Other runs take one pair in this many.</summary>
    private static int Stride => Environment.GetEnvironmentVariable("COMPOSABLE_EXHAUSTIVE") == "1" ? 1 : 7;

    [Fact]
    public void Every_pair_of_components_lowers_an_objective_or_gets_a_diagnostic()
    {
        var components = BuiltIn.Components.Where(component => component.Tasks.HasFlag(SolverTasks.Minimize)).ToList();
        var pairs = (from a in components from b in components where a.Slot < b.Slot select (a, b))
            .Where((_, index) => index % Stride == 0).ToList();
        var alone = Declare([.. pairs.Select(pair => $"{pair.a.Name}, {pair.b.Name}")]);
        var refused = alone.Findings.Where(finding => finding.Severity == Microsoft.CodeAnalysis.DiagnosticSeverity.Error)
            .Select(finding => finding.Location.GetLineSpan().StartLinePosition.Line - 1).ToHashSet();
        Assert.Equal(pairs.Count - refused.Count, alone.Generated.Length);
        Assert.InRange(refused.Count, 1, pairs.Count / 3);

        var valid = pairs.Where((_, index) => !refused.Contains(index)).Select(pair => $"{pair.a.Name}, {pair.b.Name}").ToArray();

        // All of these start at ln 2.
        var table = Table.Random(64, 4, seed: 1);
        var logistic = LinearProblem.Logistic(table.ToDataset(), l2: 0.1);
        var softmax = LinearProblem.Softmax(table.ToDataset(), l2: 0.1);
        var squared = LinearProblem.Squared((table with { Y = Math.Sqrt(Math.Log(2)) * table.Y }).ToDataset(), l2: 0.1);
        string calls = string.Concat(valid.Select((pair, index) => $"S{index}.Minimize({Arguments(pair)}, new() {{ MaxPasses = 40 }}).Value,"));
        string entry = $"public static class Entry {{ public static double[] Run(LinearProblem<double>[] f) => [{calls}]; }}";
        double[] values = Declare(valid, Residuals + entry).Run<double[]>(arguments: [new[] { logistic, softmax, squared }]);
        Assert.All(valid.Zip(values), run => Assert.True(run.Second < Math.Log(2) - 1e-3, $"{run.First}: {run.Second}"));
    }

    private static string Arguments(string pair) =>
        pair.Contains("GaussNewton") ? "new Residuals(), new double[5]"
        : pair.Contains("SparseNewton") ? "new Terms(), new double[5]"
        : pair.Contains("ClassFactors") ? "f[1], new double[10]"
        : pair.Contains("DualAscent") ? "f[2], new double[5]"
        : "f[0], new double[5]";

    /// <summary>Each solver runs for moments, so the JIT need not optimise it.</summary>
    private static Compiler Declare(string[] attributes, string rest = "")
    {
        string solvers = string.Concat(attributes.Select((list, index) => $"[Solver, {list}] static partial class S{index};\n"));
        var input = Compiler.Create(Compiler.Usings + solvers + rest);
        return new(input.WithOptions(input.Options.WithOptimizationLevel(Microsoft.CodeAnalysis.OptimizationLevel.Debug)));
    }
}
