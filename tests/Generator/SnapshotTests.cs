using Composable.Cli;

namespace Composable.Tests.Generator;

public class SnapshotTests
{
    public static TheoryData<string> Presets => [.. SolverTable.Names.Skip(1)];

    [Fact]
    public Task Sketched() => Snapshot("auto-sketched", SketchedSolver.Declaration);

    [Fact]
    public Task Wide() => Snapshot("auto-wide", WideSolver.Declaration);

    [Fact]
    public Task Proximal_newton() => Snapshot("auto-proximal", ProximalNewtonSolver.Declaration);

    [Fact]
    public Task Loss() => Snapshot("loss", "[Loss]", "struct MyLoss(double scale) { public double Value(double z, double y) => scale * Math.Log(1 + Math.Exp(-y * z)); }");

    [Fact]
    public Task Objective() => Snapshot("objective", "[Objective]", "struct Valley { public static double Value(double x, double y) => 100 * Math.Pow(y - x * x, 2) + Math.Pow(1 - x, 2); }");

    [Fact]
    public Task Fixed_dimension() => Snapshot("fixed-dimension", "[Solver(Dimension = 2)]");

    [Fact]
    public Task Defaults_only() => Snapshot("defaults", "[Solver]");

    [Fact]
    public Task Stochastic_block_bfgs() => Snapshot("example", "[Solver, Svrg, BlockLbfgs(Memory = 5), PreviousDirectionsSketch(Size = 4), GeometricAverage(Beta = 0.5)]");

    [Fact]
    public Task System() => Snapshot("system", SystemSolver.Declaration);

    [Fact]
    public Task Inverse() => Snapshot("inverse", Inverter.Declaration);

    [Theory]
    [MemberData(nameof(Presets))]
    public Task Preset(string name) => Snapshot(name, SolverTable.Find(name).Declaration);

    private static SettingsTask Snapshot(string name, string attributes, string type = "class MySolver;")
    {
        var compiler = new Compiler($"{Compiler.Usings}{attributes} public partial {type}");
        Assert.Empty(compiler.Complaints);
        return Verify(Assert.Single(compiler.Generated), "cs").UseDirectory(Repository.PathOf("snapshots")).UseFileName(name).DisableDiff();
    }
}
