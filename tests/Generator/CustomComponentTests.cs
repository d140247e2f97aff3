using Microsoft.CodeAnalysis;

namespace Composable.Tests.Generator;

public class CustomComponentTests
{
    private const string Number = "where T : unmanaged, IFloatingPointIeee754<T>";

    [Theory]
    [InlineData("class Mine<T>;", "must be a struct")]
    [InlineData("struct Mine<T> where T : IBinaryInteger<T>;", "may ask no more of its number type")]
    [InlineData("struct Mine<T>(int size) { int Size => size; }", "needs a property of the same name")]
    [InlineData("struct Mine<T> { public required int Size { get; init; } }", "no required members")]
    [InlineData("struct Mine<T> : IInitialMetric<double> { public void Apply(Span<double> vector) { } }", "for its own number type")]
    [InlineData("struct Mine<T> { [Hook(Stage.Select)] void Go() { } }", "must be a public method")]
    [InlineData("struct Mine<T> { [Hook(Stage.Sketch)] public void Go() { } }", "must return bool")]
    [InlineData("struct Mine<T> { [Hook((Stage)3)] public void Go() { } }", "no member of Stage")]
    [InlineData("struct Mine<T> { [Hook(Stage.Select)] public void Go(int count) { } }", "must be a ref to SolverState<T>")]
    [InlineData("struct Mine<T> { [Hook(Stage.Persist)] public void Go<F>(ref F f) where F : IObjective<T> { } }", "cannot take the objective")]
    public void A_malformed_component_is_reported_where_it_is_defined_and_where_it_is_used(string type, string fault)
    {
        var compiler = new Compiler($"{Compiler.Usings}[Component(Slot.Selection, typeof(Mine<>), \"\")] class MineAttribute : Attribute; {type} [Solver, Mine] partial class S;");
        Assert.Equal(["CMP006 Component(Slot.Selection, typeof(Mine<>), \"\")", "CMP006 Mine"], compiler.Findings.Select(finding => $"{finding.Id} {Compiler.Underlined(finding)}"));
        Assert.All(compiler.Findings, finding => Assert.Contains(fault, Compiler.Message(finding)));
        Assert.Empty(compiler.Generated);
        Assert.Empty(compiler.Complaints);
    }

    [Fact]
    public void A_step_that_never_moves_is_reported()
    {
        var finding = Assert.Single(new Compiler($"{Compiler.Usings}[Component(Slot.Step, typeof(Mine<>), \"\")] class MineAttribute : Attribute; struct Mine<T>; [Solver, Mine] partial class S;").Findings);
        Assert.Equal("CMP008", finding.Id);
        Assert.Contains("Stage.Move", Compiler.Message(finding));
    }

    [Fact]
    public void A_public_solver_may_use_internal_option_types_and_capabilities() => Assert.Empty(new Compiler(Compiler.Usings + $$"""
        enum Mood { Calm }
        interface IMoody<T> : IObjective<T>;
        [Component(Slot.Selection, typeof(Mine<>), "a <moody> & odd\none")] class MineAttribute : Attribute { [Setting(Mood.Calm, Option = "Mood")] public Mood Mood { get; set; } }
        struct Mine<T>(Mood mood) {{Number}} { [Hook(Stage.Test)] public void Go<F>(ref F f) where F : IMoody<T> => _ = mood; }
        [Solver, Mine] public partial class S;
        """).Complaints);

    [Fact]
    public void A_struct_that_another_assembly_hides_is_reported()
    {
        byte[] library = new Compiler(Compiler.Create($"{Compiler.Usings}[Component(Slot.Selection, typeof(Mine<>), \"\")] public class MineAttribute : Attribute; struct Mine<T>;").WithAssemblyName("Library")).Emit();
        var app = new Compiler(Compiler.Create(Compiler.Usings + "[Solver, Mine] partial class S;").AddReferences(MetadataReference.CreateFromImage(library)));
        Assert.Contains("must be public", Compiler.Message(Assert.Single(app.Findings)));
        Assert.Empty(app.Complaints);
    }

    [Theory]
    [InlineData(Slot.Constraint, "Unconstrained", "")]
    [InlineData(Slot.Estimator, "FullGradient", "IExactEstimator")]
    [InlineData(Slot.Sampling, "UniformSampling", "ISampling")]
    [InlineData(Slot.Sketch, "GaussianSketch", "IBlockSketch")]
    [InlineData(Slot.Curvature, "HessianProducts", "ICurvatureSource")]
    [InlineData(Slot.InitialMetric, "", "IInitialMetric<T>")]
    [InlineData(Slot.Metric, "IdentityMetric", "IFixedMetric")]
    [InlineData(Slot.Step, "ConstantStep", "IScheduledStep")]
    [InlineData(Slot.Selection, "", "")]
    [InlineData(Slot.Stopping, "", "")]
    public void Every_slot_takes_a_component_from_another_assembly(Slot slot, string model, string contract)
    {
        string hooks = slot switch
        {
            Slot.Estimator => "[Hook(Stage.Evaluate)] public void Go<F>(ref SolverState<T> s, ref F f) where F : IObjective<T> => s.Evaluate(ref f);",
            Slot.Sampling => "[Hook(Stage.Sample)] public void Go(ref SolverState<T> s) { s.BatchRows.Fill(s.Random.Next(s.Rows)); s.BatchWeights.Fill(T.One / T.CreateChecked(s.BatchRows.Length)); }",
            Slot.Sketch => "[Hook(Stage.Initialize)] public void Go(ref SolverState<T> s) => s.UseSketch(2); [Hook(Stage.Sketch)] public bool Draw(ref SolverState<T> s) { s.Random.FillGaussian(s.Sketch.Directions); return true; }",
            Slot.Curvature => "[Hook(Stage.Measure)] public void Go<F>(ref SolverState<T> s, ref F f) where F : IHessianProducts<T> => f.MultiplyHessian(s.SketchPoint, default, s.Sketch.Directions, s.Sketch.Products);",
            Slot.InitialMetric => "public void Apply(Span<T> vector) { }",
            Slot.Metric => "[Hook(Stage.Direction)] public void Go(ref SolverState<T> s) { for (int i = 0; i < s.Dimension; i++) s.Direction[i] = -s.Gradient[i]; }",
            Slot.Step => "[Hook(Stage.Move)] public void Go(ref SolverState<T> s) { s.StepSize = 1; for (int i = 0; i < s.Dimension; i++) s.Point[i] += s.Direction[i]; }",
            Slot.Stopping => "[Hook(Stage.Test)] public void Go(ref SolverState<T> s) { if (s.GradientNorm < 1e-6) s.Stop(SolverStatus.Converged); }",
            _ => "",
        };
        byte[] library = new Compiler(Compiler.Create(Compiler.Usings + $$"""
            [Component(Slot.{{slot}}, typeof(Mine<>), "like {{model}}")] public class MineAttribute : Attribute { [Setting(1, Option = "Knob")] public int Knob { get; set; } }
            public struct Mine<T>(int knob) {{(contract == "" ? "" : ": " + contract)}} {{Number}} { [Hook(Stage.Prepare)] public void Note(ref SolverState<T> s) => s.CountRepairs(knob); {{hooks}} }
            """).WithAssemblyName("Library")).Emit();
        string others = slot switch { Slot.Sampling => ", Svrg", Slot.Curvature => ", GaussianSketch", _ => "" };
        var app = Compiler.Create(Compiler.Usings + $$"""
            [Solver, Mine(Knob = 1000){{others}}] partial class S;
            public static class Entry { public static SolverResult<double> Run(LinearProblem<double> f) => S.Minimize(f, new double[4]); }
            """).AddReferences(MetadataReference.CreateFromImage(library));
        var table = Table.Random(60, 3, seed: 1);
        var result = new Compiler(app).Run<SolverResult<double>>([library], [LinearProblem.Logistic(table.ToDataset(), 0.1)]);
        new Reference(table, Reference.Logistic, 0.1).AssertOptimal(result);
        Assert.True(result.Repairs >= 1000);
    }
}
