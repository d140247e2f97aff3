namespace Composable.Tests.Components;

public class InitialMetricTests
{
    [Fact]
    public void The_scale_is_fitted_to_the_latest_pair()
    {
        var (step, change) = MetricTests.Sketches(1, 1, 1)[0];
        var state = Rig.State(step.RowCount);
        state.UseSketch(1);
        Rig.SetSketch(ref state, step, change);
        var metric = default(ScaledInitialMetric<double, AnyDimension>);
        metric.Learn(ref state);
        double scale = step.Column(0) * change.Column(0) / (change.Column(0) * change.Column(0));
        Near.Equal(scale * Mat.Build.DenseIdentity(step.RowCount), Rig.MatrixOf(step.RowCount, column => metric.Apply(column)));
    }

    [Theory]
    [InlineData(5, 400, false, 0.07)]
    [InlineData(5, 400, true, 0.07)]
    [InlineData(5, 9999, false, 1e-4)]
    [InlineData(5, 9999, true, 0.02)]
    [InlineData(130, 9999, false, 1e-4)]
    public void A_sketched_hessian_is_near_the_true_one(int columns, int rows, bool sparse, double tolerance)
    {
        var table = Table.Random(3000, columns, seed: 2, fill: 0.6);
        var (point, hessian, random) = ((0.1 * Rig.Gaussian(columns + 1, 1, 3)).ToColumnMajorArray(), new double[(columns + 1) * (columns + 1)], new RandomSource(1));
        ((IHessianSketch<double>)LinearProblem.Logistic(table.ToDataset(sparse))).SketchHessian(point, default, rows, ref random, hessian);
        Near.Equal(new Reference(table, Reference.Logistic).Hessian(point).UpperTriangle(), Mat.Build.DenseOfRowMajor(columns + 1, columns + 1, hessian).UpperTriangle(), 2 * tolerance);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_diagonal_inverts_the_hessian_of_uncorrelated_columns_with_their_means(bool intercept)
    {
        var table = Table.Random(50, 4, seed: 2).WithColumn(1, value => value + 30);
        var problem = LinearProblem.Logistic(table.ToDataset(), intercept: intercept);
        var state = Rig.State(problem.Dimension);
        var metric = default(DiagonalInitialMetric<double>);
        metric.Initialize(ref state, ref problem);
        metric.Refresh(ref state, ref problem);

        var full = new Reference(table, Reference.Logistic).Hessian(new double[5]);
        var model = full.Column(4).OuterProduct(full.Column(4)) / full[4, 4];
        model.SetDiagonal(full.Diagonal());
        Near.Equal(model.SubMatrix(0, problem.Dimension, 0, problem.Dimension).Inverse(), Rig.MatrixOf(problem.Dimension, column => metric.Apply(column)));
    }
}
