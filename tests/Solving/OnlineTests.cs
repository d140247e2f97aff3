namespace Composable.Tests.Solving;

public partial class OnlineTests
{
    private static readonly Table Data = Table.Random(4000, 6, seed: 6);

    private static readonly LinearProblem<double>[] Batches =
        [.. Enumerable.Range(0, 4000).Chunk(19).Select(rows => Data.WithRows(rows)).Select(rows => LinearProblem.Logistic(new Dataset<double>(rows.X.ToDataMatrix<double>(), [.. rows.Y]) { Classes = [-1, 1] }, l2: 0.01))];

    private static readonly Dictionary<string, Func<Stream?, Learner>> Solvers = new()
    {
        ["sgd"] = saved => (saved is null ? SgdSolver.StartOnline(new double[7]) : SgdSolver.ResumeOnline<double>(saved)) is var run ? new(run, run.Step) : null!,
        ["olbfgs"] = saved => (saved is null ? OlbfgsSolver.StartOnline(new double[7]) : OlbfgsSolver.ResumeOnline<double>(saved)) is var run ? new(run, run.Step) : null!,
        ["obfgs"] = saved => (saved is null ? ObfgsSolver.StartOnline(new double[7]) : ObfgsSolver.ResumeOnline<double>(saved)) is var run ? new(run, run.Step) : null!,
        ["res"] = saved => (saved is null ? ResSolver.StartOnline(new double[7]) : ResSolver.ResumeOnline<double>(saved)) is var run ? new(run, run.Step) : null!,
        ["sqn"] = saved => (saved is null ? SqnSolver.StartOnline(new double[7]) : SqnSolver.ResumeOnline<double>(saved)) is var run ? new(run, run.Step) : null!,
        ["adam"] = saved => (saved is null ? AdamSolver.StartOnline(new double[7]) : AdamSolver.ResumeOnline<double>(saved)) is var run ? new(run, run.Step) : null!,
        ["adagrad"] = saved => (saved is null ? AdaGradSolver.StartOnline(new double[7]) : AdaGradSolver.ResumeOnline<double>(saved)) is var run ? new(run, run.Step) : null!,
        ["gauss"] = saved => (saved is null ? Gauss.StartOnline(new double[7]) : Gauss.ResumeOnline<double>(saved)) is var run ? new(run, run.Step) : null!,
        ["previous"] = saved => (saved is null ? Previous.StartOnline(new double[7]) : Previous.ResumeOnline<double>(saved)) is var run ? new(run, run.Step) : null!,
    };

    public static TheoryData<string> Names => [.. Solvers.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void One_look_at_each_batch_gets_near_the_optimum_and_any_pause_leaves_the_same_bits(string name)
    {
        Learner straight = Solvers[name](null), paused = Solvers[name](null);
        foreach (var (index, batch) in Batches.Index())
        {
            for (int pause = 0; pause < 2 && (index < 3 || index % 13 == 0); pause++)
                paused = Solvers[name](new MemoryStream(Saved(paused.Run)));

            Assert.Equal((SolverStatus.Running, SolverStatus.Running), (straight.Step(batch), paused.Step(batch)));
        }

        var truth = new Reference(Data, Reference.Logistic, 0.01);
        Near.Equal(truth.Value(truth.Minimizer()), truth.Value(straight.Run.GetPoint()), 0.1);
        Assert.Equal(straight.Run.GetPoint(), paused.Run.GetPoint());
        Assert.Equal(Batches.Length, paused.Run.Iterations);
    }

    [Fact]
    public void A_step_is_the_textbook_one()
    {
        var run = Plain.StartOnline(new double[7]);
        run.Step(Batches[0]);
        Near.Equal(-0.5 * new Reference(Data.WithRows(Enumerable.Range(0, 19)), Reference.Logistic, 0.01).Gradient(new double[7]), run.GetPoint());
        Assert.Equal(Math.Log(2), run.BatchValue, 1e-15);
    }

    [Fact]
    public void A_step_that_overflows_is_undone_and_reported()
    {
        var run = Plain.StartOnline([0.0], new() { Step = 1e305 });
        Assert.Equal(SolverStatus.Diverged, run.Step(LinearProblem.Squared(new Dataset<double>(DataMatrix.Dense([1e5], 1, 1), [1]), intercept: false)));
        Assert.Equal([0], run.GetPoint());
    }

    [Fact]
    public void A_state_from_another_solver_shape_or_format_is_refused_with_the_cause()
    {
        var run = OlbfgsSolver.StartOnline(new double[7]);
        run.Step(Batches[0]);
        byte[] saved = Saved(run);
        static void Refused(string cause, Action resume) => Assert.Contains(cause, Assert.ThrowsAny<SystemException>(resume).Message);
        Refused("saved by another solver, [Solver] [Minibatch] [SecantSketch] [Lbfgs]", () => SgdSolver.ResumeOnline<double>(new MemoryStream(saved)));
        Refused("saved in Double", () => OlbfgsSolver.ResumeOnline<float>(new MemoryStream(saved)));
        Refused("'pairs.memory' is 10, and this run has 3", () => OlbfgsSolver.ResumeOnline<double>(new MemoryStream(saved), new() { Memory = 3 }).Step(Batches[1]));
        Refused("batch has 3 variables, but the saved state has 7", () => OlbfgsSolver.ResumeOnline<double>(new MemoryStream(saved)).Step(LinearProblem.Logistic(Table.Random(9, 2, 1).ToDataset())));
        Refused("format 2", () => OlbfgsSolver.ResumeOnline<double>(new MemoryStream([.. saved[..8], 2, .. saved[9..]])));
        for (int at = 0; at < saved.Length; at++)
        {
            Assert.Throws<InvalidDataException>(() => OlbfgsSolver.ResumeOnline<double>(new MemoryStream(saved[..at])));
            Assert.Throws<InvalidDataException>(() => OlbfgsSolver.ResumeOnline<double>(new MemoryStream([.. saved[..at], (byte)(saved[at] ^ 0x41), .. saved[(at + 1)..]])));
        }
    }

    private static byte[] Saved(OnlineSolver<double> run)
    {
        using var stream = new MemoryStream();
        run.Save(stream);
        return stream.ToArray();
    }

    private sealed record Learner(OnlineSolver<double> Run, Func<LinearProblem<double>, SolverStatus> Step);

    [Solver, Minibatch, GaussianSketch, HessianProducts(BatchSize = 10), DecayingStep(Initial = 0.05)]
    private static partial class Gauss;

    [Solver, Minibatch, PreviousDirectionsSketch, GradientDifferences, DecayingStep(Initial = 0.05)]
    private static partial class Previous;

    [Solver, Minibatch, IdentityMetric, DecayingStep(Initial = 0.5)]
    private static partial class Plain;
}
