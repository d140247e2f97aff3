using Composable.Cli;

namespace Composable.Tests.Solving;

/// <summary>Runs alone, so that it has the worker threads to itself.</summary>
[CollectionDefinition(nameof(ResourceTests), DisableParallelization = true)]
[Collection(nameof(ResourceTests))]
public class ResourceTests
{
    private static readonly Table Data = Table.Random(12_000, 24, seed: 1, fill: 0.6);

    public static TheoryData<string> Solvers => [.. SolverTable.Names];

    public static TheoryData<string, double, double, bool> CertifiedProblems => new()
    {
        { "logistic", 0, 0, false },
        { "softmax", 1e-3, 0, false },
        { "squared-hinge", 1e-9, 1e-3, false },
        { "squared", 1e-9, 0, true },
    };

    [Theory]
    [MemberData(nameof(Solvers))]
    public void A_seed_gives_the_same_bits_on_any_number_of_threads(string solver)
    {
        foreach (bool sparse in (bool[])[true, false])
        {
            var problem = LinearProblem.Logistic(Data.ToDataset(sparse));
            double[] Run(int threads) => OptimumTests.Fit(solver, problem, new() { Threads = threads, Seed = 5, MaxPasses = 5 }).Point;
            Assert.Equal(Run(1), Run(2));
            Assert.Equal(Run(1), Run(5));
        }
    }

    [Fact]
    public void Long_vectors_give_the_same_bits_on_any_number_of_threads()
    {
        double[] start = [.. Enumerable.Range(0, 60_000).Select(i => Math.Sin(i))];
        double[] Run(int threads) => DefaultSolver.Minimize(Functions.Rosenbrock, start, new() { Threads = threads, MaxIterations = 12 }).Point;
        Assert.Equal(Run(1), Run(3));
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void An_iteration_allocates_nothing(string solver) => AssertIterationsAllocateNothing(solver, LinearProblem.Logistic(Data.ToDataset(sparse: true)));

    [Theory]
    [MemberData(nameof(CertifiedProblems))]
    public void A_certificate_allocates_nothing(string loss, double l2, double l1, bool isWide)
    {
        var table = isWide ? Table.Random(2500, 900, seed: 2, fill: 0.02) : Table.Random(1500, 40, seed: 2);
        var problem = Linear.Problem(loss, table.ToDataset(sparse: isWide), l2, l1);
        Assert.True(AssertIterationsAllocateNothing("lbfgs", problem, mostPasses: 10_000).Converged);
    }

    [Fact]
    public void Lbfgs_holds_a_few_vectors_beside_its_pairs()
    {
        const int Dimension = 200_000, Memory = 10;
        var workspace = new Workspace();
        var options = new DefaultSolver.Options { Memory = Memory, Workspace = workspace };
        var result = DefaultSolver.Minimize(Functions.Rosenbrock, new double[Dimension], options with { MaxIterations = Memory + 5 });
        Assert.Equal(SolverStatus.IterationLimit, result.Status);
        double forSteps = workspace.Bytes / (8.0 * Dimension);
        Assert.InRange(forSteps, 2 * Memory, (2 * Memory) + 20);

        // Confirming the result takes seven more, which is one block of the workspace.
        Assert.True(DefaultSolver.Minimize(Functions.Rosenbrock, new double[Dimension], options).Converged);
        Assert.InRange(workspace.Bytes / (8.0 * Dimension), forSteps, forSteps + 10);
    }

    [Fact]
    public void Repeated_solves_allocate_nothing_on_the_stack_or_in_a_workspace()
    {
        ValueAndGradient<double> function = Functions.Rosenbrock;
        double[] small = new double[2], large = new double[50_000];
        var options = new DefaultSolver.Options { Workspace = new Workspace() };
        Assert.Contains(0, Enumerable.Range(0, 4).Select(_ =>
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Array.Clear(large);
            PlaneSolver.Minimize(function, [-1.2, 1], destination: small);
            DefaultSolver.Minimize(function, large, options, large);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }));
        Assert.All([.. small, large[0]], x => Assert.Equal(1, x, 1e-6));
    }

    [Fact]
    public void A_fixed_dimension_needs_no_workspace_and_refuses_another_dimension()
    {
        var workspace = new Workspace();
        Assert.True(PlaneSolver.Minimize(Functions.Rosenbrock, [-1.2, 1], new() { Workspace = workspace }).Converged);
        Assert.Equal(0, workspace.Bytes);
        Assert.Contains("declared for 2 variables", Assert.Throws<ArgumentException>(() => PlaneSolver.Minimize(Functions.Rosenbrock, new double[4])).Message);
    }

    [Fact]
    public void Several_solvers_can_share_a_problem_at_once()
    {
        var problem = LinearProblem.Logistic(Data.ToDataset());
        double[] alone = DefaultSolver.Minimize(problem, new double[25]).Point;
        Parallel.For(0, 6, _ => Assert.Equal(alone, DefaultSolver.Minimize(problem, new double[25]).Point));
    }

    [Fact]
    public void A_workspace_serves_one_run_at_a_time_and_survives_an_exception()
    {
        var options = new DefaultSolver.Options { Workspace = new Workspace() };
        Assert.Throws<InvalidOperationException>(() => DefaultSolver.Minimize((x, _) => DefaultSolver.Minimize(Functions.Quartic, x, options).Value, [1.0], options));
        Assert.True(DefaultSolver.Minimize(Functions.Rosenbrock, [0.0, 0], options).Converged);
    }

    /// <summary>Measures from the first report to the last, at the default tolerance, so that the stopping test is part of it.</summary>
    private static SolverResult<double> AssertIterationsAllocateNothing(string solver, LinearProblem<double> problem, double mostPasses = 60)
    {
        long first = 0, last = 0;
        var options = new SolverOptions
        {
            MaxPasses = mostPasses,
            Observer = _ =>
            {
                last = GC.GetAllocatedBytesForCurrentThread();
                first = first == 0 ? last : first;
                return true;
            },
        };

        // The first run sizes the problem's scratch memory, and a collection can move the counter. An allocation would show in every run.
        var result = OptimumTests.Fit(solver, problem, options);
        Assert.Contains(0, Enumerable.Range(0, 3).Select(_ =>
        {
            first = 0;
            OptimumTests.Fit(solver, problem, options);
            return last - first;
        }));
        return result;
    }
}
