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
        """;

    [Fact]
    public void Every_pair_of_components_lowers_an_objective_or_gets_a_diagnostic()
    {
        var components = BuiltIn.Components.Where(component => component.Tasks.HasFlag(SolverTasks.Minimize)).ToList();
        var pairs = (from a in components from b in components where a.Slot < b.Slot select (a, b)).ToList();
        var alone = Declare([.. pairs.Select(pair => $"{pair.a.Name}, {pair.b.Name}")]);
        var refused = alone.Findings.Where(finding => finding.Severity == Microsoft.CodeAnalysis.DiagnosticSeverity.Error)
            .Select(finding => finding.Location.GetLineSpan().StartLinePosition.Line - 1).ToHashSet();
        Assert.Equal(pairs.Count - refused.Count, alone.Generated.Length);
        Assert.InRange(refused.Count, 1, pairs.Count / 3);

        var valid = pairs.Where((_, index) => !refused.Contains(index)).Select(pair => $"{pair.a.Name}, {pair.b.Name}").ToArray();
        var problem = LinearProblem.Logistic(Table.Random(64, 4, seed: 1).ToDataset(), l2: 0.1);
        string calls = string.Concat(valid.Select((pair, index) =>
            $"S{index}.Minimize({(pair.Contains("GaussNewton") ? "new Residuals()" : "f")}, new double[5], new() {{ MaxPasses = 40 }}).Value,"));
        double[] values = Declare(valid, $"{Residuals} public static class Entry {{ public static double[] Run(LinearProblem<double> f) => [{calls}]; }}").Run<double[]>(arguments: [problem]);
        Assert.All(valid.Zip(values), run => Assert.True(run.Second < Math.Log(2) - 1e-3, $"{run.First}: {run.Second}"));
    }

    private static Compiler Declare(string[] attributes, string rest = "") =>
        new(Compiler.Usings + string.Concat(attributes.Select((list, index) => $"[Solver, {list}] static partial class S{index};\n")) + rest);
}
