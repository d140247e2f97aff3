using Microsoft.CodeAnalysis;

namespace Composable.Tests.Extending;

public class UnsavedStateTests
{
    private const string Counter = "private long _steps; [Hook(Stage.Track)] public void Track() => _steps++;";
    private const string Persist =
        """[Hook(Stage.Persist)] public void Save(ref SolverState<T> state) => state.Archive.Keep("mine", ref _steps);""";

    [Theory]
    [InlineData(Counter, "_steps")]
    [InlineData("public long Steps { get; set; } [Hook(Stage.Track)] public void Track() => Steps++;", "Steps")]
    public void An_online_component_that_saves_nothing_gets_a_hint(string members, string field)
    {
        var compiler = Compile(isOnline: true, members);
        var finding = Assert.Single(compiler.Findings);
        Assert.Equal(("CMP014", DiagnosticSeverity.Info), (finding.Id, finding.Severity));
        Assert.StartsWith($"[Mine] is online and has the field '{field}'", Compiler.Message(finding));
        Assert.Equal("Online = true", Compiler.Underlined(finding));
        Assert.Contains("StartOnline", Assert.Single(compiler.Generated));
    }

    [Theory]
    [InlineData(true, Counter + Persist)]
    [InlineData(true, "")]
    [InlineData(true, "private readonly int _size = 3; public int Size => _size;")]
    [InlineData(false, Counter)]
    public void One_that_saves_or_has_no_state_or_is_not_online_gets_none(bool isOnline, string members) =>
        Assert.Empty(Compile(isOnline, members).Findings);

    private static Compiler Compile(bool isOnline, string members)
    {
        var compiler = new Compiler(Compiler.Usings + $$"""
            [Solver, Minibatch, IdentityMetric, Mine]
            public partial class MySolver;

            [Component(Slot.Step, typeof(Mine<>), "mine", Online = {{(isOnline ? "true" : "false")}})]
            public sealed class MineAttribute : Attribute
            {
                [Setting(0.1)]
                public double Length { get; set; }
            }

            public struct Mine<T>(double length) where T : unmanaged, IFloatingPointIeee754<T>
            {
                {{members}}

                [Hook(Stage.Move)]
                public void Move(ref SolverState<T> state) => Vectors.AddScaled(state.Point, length, state.Direction);
            }
            """);
        Assert.Empty(compiler.Complaints);
        return compiler;
    }
}
