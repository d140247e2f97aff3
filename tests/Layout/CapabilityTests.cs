using System.Reflection;

namespace Composable.Tests.Layout;

/// <summary>A user's objective gets all that a built-in one does.</summary>
public class CapabilityTests
{
    private const int Rows = 400, Columns = 12;

    private delegate SolverResult<double> Minimize<in TObjective, in TOptions>(
        TObjective objective, ReadOnlySpan<double> start, TOptions options, double[]? destination);

    /// <summary>The presets that take a linear problem, which has no residuals for Gauss-Newton.</summary>
    public static TheoryData<string> Presets =>
    [
        .. typeof(LbfgsSolver).Assembly.GetExportedTypes()
            .Where(type => type.Namespace == typeof(LbfgsSolver).Namespace && MinimizeOf(type) is not null)
            .Where(type => !type.IsDefined(typeof(GaussNewtonAttribute)) && !type.IsDefined(typeof(GaussNewtonCgAttribute)))
            .Where(type => !type.IsDefined(typeof(SparseGaussNewtonAttribute)) && !type.IsDefined(typeof(SparseNewtonAttribute)))
            .Select(type => type.FullName!),
    ];

    [Fact]
    public void The_wrapper_forwards_every_public_interface() => Assert.Equal(
        typeof(LinearProblem<double>).GetInterfaces().Select(type => type.Name).Order(),
        typeof(Forwarder).GetInterfaces().Where(type => type.IsPublic).Select(type => type.Name).Order());

    [Theory]
    [MemberData(nameof(Presets))]
    public void A_preset_gives_the_same_bits_on_a_wrapper(string name)
    {
        var preset = typeof(LbfgsSolver).Assembly.GetType(name)!;
        bool takesL1 = preset.IsDefined(typeof(ActiveSetAttribute)) || preset.IsDefined(typeof(ProximalAttribute));
        foreach (bool isSparse in (bool[])[false, true])
        {
            List<LinearProblem<double>> problems = preset.Name switch
            {
                nameof(DualSolver) => [LinearProblem.SquaredHinge(Data(isSparse, 2))],
                nameof(WorkingSetSolver) => [LinearProblem.Logistic(Data(isSparse, 2))],
                nameof(ClassFactorSolver) => [LinearProblem.Softmax(Data(isSparse, 3))],
                _ => [LinearProblem.Logistic(Data(isSparse, 2)), LinearProblem.Softmax(Data(isSparse, 3))],
            };
            if (takesL1)
                problems.Add(LinearProblem.Logistic(Data(isSparse, 2), l1: 0.01));

            foreach (var problem in problems)
            {
                var (direct, wrapped) = (Run(preset, problem), Run(preset, new Forwarder(problem)));
                Assert.NotEqual(0, direct.Iterations);
                Assert.Equal(direct.Point, wrapped.Point);
                Assert.Equal((direct.Status, direct.Iterations, direct.Passes), (wrapped.Status, wrapped.Iterations, wrapped.Passes));
            }
        }
    }

    [Fact]
    public void A_projection_gives_the_same_bits_on_a_wrapper()
    {
        var matrix = DataMatrix.Dense(Rig.PositiveDefinite(20, 1).ToRowArrays());
        double[] side = Rig.Gaussian(20, 1, 2).ToColumnMajorArray();
        Assert.Equal(SystemSolver.Solve<double>(matrix, side).Solution, SystemSolver.Solve<double>(new StoredForwarder(matrix), side).Solution);
        Assert.Equal(Inverter.Invert(matrix).Solution, Inverter.Invert(new StoredForwarder(matrix)).Solution);
    }

    [Fact]
    public void Asking_a_struct_for_its_capabilities_allocates_nothing()
    {
        var objective = new Forwarder(LinearProblem.Logistic(Data(isSparse: true, 2)));
        double[] start = new double[objective.Dimension], end = new double[objective.Dimension];
        var options = new SagaSolver.Options { Workspace = new Workspace(), Threads = 1, MaxPasses = 4 };
        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            SagaSolver.Minimize(objective, start, options, end);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Equal(0, Enumerable.Range(0, 3).Select(_ => Allocated()).ToArray()[^1]);
    }

    [Fact]
    public void A_run_does_not_keep_its_objective_alive()
    {
        var problem = RunAndForget();
        GC.Collect();
        Assert.False(problem.IsAlive);
    }

    [Fact]
    public void Single_rows_agree_with_the_gradient_and_are_checked()
    {
        ILinearRows<double> rows = LinearProblem.Logistic(Data(isSparse: true, 2), l2: 0, intercept: false);
        double[] point = Rig.Gaussian(Columns, 1, 3).ToColumnMajorArray(), expected = new double[Columns], sum = new double[Columns];
        rows.Evaluate(point, expected);
        for (int row = 0; row < Rows; row++)
            rows.AddRow(row, rows.RowSlope(row, rows.RowProduct(row, point)) / Rows, sum);

        Assert.All(expected.Zip(sum), pair => Assert.Equal(pair.First, pair.Second, 1e-12));
        Assert.Throws<ArgumentOutOfRangeException>(() => rows.RowProduct(Rows, point));
        Assert.Throws<ArgumentOutOfRangeException>(() => rows.AddRow(0, 1, new double[Columns - 1]));
    }

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
    private static WeakReference RunAndForget()
    {
        var problem = LinearProblem.Logistic(Data(isSparse: false, 2));
        LbfgsSolver.Minimize(new Forwarder(problem), new double[problem.Dimension], new() { MaxIterations = 2 });
        return new WeakReference(problem);
    }

    private static MethodInfo? MinimizeOf(Type preset) =>
        preset.GetMethods().FirstOrDefault(method => method.Name == "Minimize" && method.GetGenericArguments() is [{ Name: "T" }, _]);

    private static SolverResult<double> Run<TObjective>(Type preset, TObjective objective)
        where TObjective : IObjective<double>
    {
        var call = typeof(CapabilityTests).GetMethod(nameof(RunWith), BindingFlags.NonPublic | BindingFlags.Static)!;
        return (SolverResult<double>)call.MakeGenericMethod(typeof(TObjective), preset.GetNestedType("Options")!).Invoke(null, [preset, objective])!;
    }

    private static SolverResult<double> RunWith<TObjective, TOptions>(Type preset, TObjective objective)
        where TObjective : IObjective<double>
    {
        var options = (TOptions)Activator.CreateInstance(typeof(TOptions), new SolverOptions { MaxPasses = 30 })!;
        var minimize = MinimizeOf(preset)!.MakeGenericMethod(typeof(double), typeof(TObjective)).CreateDelegate<Minimize<TObjective, TOptions>>();
        return minimize(objective, new double[objective.Dimension], options, null);
    }

    private static Dataset<double> Data(bool isSparse, int classes)
    {
        var values = Rig.Gaussian(Rows, Columns, 5).Map(value => isSparse && value < 0.9 ? 0 : value + 1);
        var random = new Random(6);
        double[] labels = [.. values.EnumerateRows().Select(row => (double)(row[0] > row[1] ? 0 : random.Next(classes)))];
        var entries = values.EnumerateIndexed().Where(entry => entry.Item3 != 0).OrderBy(entry => entry.Item1).ToList();
        int[] starts = [.. Enumerable.Range(0, Rows + 1).Select(row => entries.Count(entry => entry.Item1 < row))];
        var matrix = isSparse
            ? DataMatrix.Sparse<double>(starts, [.. entries.Select(entry => entry.Item2)], [.. entries.Select(entry => entry.Item3)], Columns)
            : DataMatrix.Dense(values.ToRowArrays());
        Assert.Equal(isSparse, matrix.IsSparse);
        return new Dataset<double>(matrix, labels);
    }

    private sealed class StoredForwarder(IStoredRows<double> inner) : IStoredRows<double>
    {
        public int Rows => inner.Rows;

        public int Columns => inner.Columns;

        public long Entries => inner.Entries;

        public void Multiply(ReadOnlySpan<double> vector, Span<double> product) => inner.Multiply(vector, product);

        public void MultiplyTransposed(ReadOnlySpan<double> vector, Span<double> product) => inner.MultiplyTransposed(vector, product);

        public void MultiplyRows(ReadOnlySpan<int> rows, ReadOnlySpan<double> vector, Span<double> products) => inner.MultiplyRows(rows, vector, products);

        public void AddRows(ReadOnlySpan<int> rows, ReadOnlySpan<double> factors, Span<double> vector) => inner.AddRows(rows, factors, vector);

        public double SquaredRowNorm(int row) => inner.SquaredRowNorm(row);
    }
}
