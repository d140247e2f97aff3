namespace Composable.Tests.Components;

public partial class LazyStepTests
{
    public static IEnumerable<object[]> Settings => Cases.Product(["sgd", "svrg", "sarah", "sag", "saga"], [0.0, 0.01, 3.0], [1, 4]);

    /// <summary>A geometric average with a vanishing β is the last iterate, but it rules the lazy shortcut out.</summary>
    [Theory]
    [MemberData(nameof(Settings))]
    public void Lazy_steps_give_the_weights_of_ordinary_ones(string method, double l2, int batch)
    {
        var table = Table.Random(120, 9, seed: 3, fill: 0.3).WithColumn(8, _ => 0);
        table.X[17, 8] = 2;
        var f = LinearProblem.Logistic(table.ToDataset(sparse: true), l2);
        var (x, o) = (Enumerable.Repeat(0.5, 10).ToArray(), new SolverOptions { MaxIterations = 300 / batch, Tolerance = 0 });
        var (lazy, plain) = method switch
        {
            "sgd" => (LazySgd.Minimize(f, x, new(o) { BatchSize = batch }), PlainSgd.Minimize(f, x, new(o) { BatchSize = batch })),
            "svrg" => (LazySvrg.Minimize(f, x, new(o) { BatchSize = batch }), PlainSvrg.Minimize(f, x, new(o) { BatchSize = batch })),
            "sarah" => (LazySarah.Minimize(f, x, new(o) { BatchSize = batch }), PlainSarah.Minimize(f, x, new(o) { BatchSize = batch })),
            "sag" => (LazySag.Minimize(f, x, new(o) { BatchSize = batch }), PlainSag.Minimize(f, x, new(o) { BatchSize = batch })),
            _ => (LazySaga.Minimize(f, x, new(o) { BatchSize = batch }), PlainSaga.Minimize(f, x, new(o) { BatchSize = batch })),
        };
        Assert.NotEqual(x, lazy.Point);
        Near.Equal(plain.Point.ToVec(), lazy.Point, 1e-8);
        Assert.Equal(plain.Passes, lazy.Passes, 1e-9);
    }

    [Fact]
    public void Tables_of_whole_gradients_agree_with_tables_of_one_number_a_row()
    {
        var f = LinearProblem.Logistic(Table.Random(50, 4, seed: 3).ToDataset(), l2: 0);
        var o = new SolverOptions { MaxIterations = 40 };
        Near.Equal(LazySag.Minimize(f, new double[5], new(o)).Point.ToVec(), LazySag.Minimize(new OpaqueSum(f), new double[5], new(o)).Point);
        Near.Equal(LazySaga.Minimize(f, new double[5], new(o)).Point.ToVec(), LazySaga.Minimize(new OpaqueSum(f), new double[5], new(o)).Point);
    }

    private sealed class OpaqueSum(LinearProblem<double> inner) : IRowSmoothness<double>
    {
        public int Dimension => inner.Dimension;

        public int Rows => inner.Rows;

        public double Evaluate(ReadOnlySpan<double> point, Span<double> gradient) => inner.Evaluate(point, gradient);

        public double Evaluate(ReadOnlySpan<double> point, Batch<double> batch, Span<double> gradient) => inner.Evaluate(point, batch, gradient);

        public void RowSmoothness(Span<double> constants) => ((IRowSmoothness<double>)inner).RowSmoothness(constants);
    }

    [Solver, Minibatch, SmoothnessInitialMetric, IdentityMetric, DecayingStep(Initial = 0.3)]
    private static partial class LazySgd;

    [Solver, Minibatch, SmoothnessInitialMetric, IdentityMetric, DecayingStep(Initial = 0.3), GeometricAverage(Beta = 1e-300)]
    private static partial class PlainSgd;

    [Solver, Svrg, SmoothnessInitialMetric, IdentityMetric, DecayingStep(Initial = 0.3)]
    private static partial class LazySvrg;

    [Solver, Svrg, SmoothnessInitialMetric, IdentityMetric, DecayingStep(Initial = 0.3), GeometricAverage(Beta = 1e-300)]
    private static partial class PlainSvrg;

    [Solver, Sarah, SmoothnessInitialMetric, IdentityMetric, DecayingStep(Initial = 0.3)]
    private static partial class LazySarah;

    [Solver, Sarah, SmoothnessInitialMetric, IdentityMetric, DecayingStep(Initial = 0.3), GeometricAverage(Beta = 1e-300)]
    private static partial class PlainSarah;

    [Solver, Sag, SmoothnessInitialMetric, IdentityMetric, DecayingStep(Initial = 0.3)]
    private static partial class LazySag;

    [Solver, Sag, SmoothnessInitialMetric, IdentityMetric, DecayingStep(Initial = 0.3), GeometricAverage(Beta = 1e-300)]
    private static partial class PlainSag;

    [Solver, Saga, SmoothnessInitialMetric, IdentityMetric, DecayingStep(Initial = 0.3)]
    private static partial class LazySaga;

    [Solver, Saga, SmoothnessInitialMetric, IdentityMetric, DecayingStep(Initial = 0.3), GeometricAverage(Beta = 1e-300)]
    private static partial class PlainSaga;
}
