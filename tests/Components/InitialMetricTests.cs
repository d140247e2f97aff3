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
