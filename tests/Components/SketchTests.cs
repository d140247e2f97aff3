namespace Composable.Tests.Components;

public class SketchTests
{
    [Fact]
    public void Averaged_iterates_give_the_difference_of_two_whole_windows()
    {
        var points = Rig.Gaussian(3, 9, seed: 1);
        var state = Rig.State(3);
        var sketch = new AveragedIteratesSketch<double>(period: 3);
        sketch.Initialize(ref state);
        Vec Mean(int window) => points.SubMatrix(0, 3, 3 * window, 3).RowSums() / 3;
        for (int step = 0; step < 9; step++)
        {
            points.Column(step).ToArray().CopyTo(state.Point);
            Assert.Equal(step is 5 or 8, sketch.Sketch(ref state));
            if (step is 5 or 8)
            {
                Near.Equal(Mean(step / 3) - Mean((step / 3) - 1), state.Sketch.Directions);
                Near.Equal(Mean(step / 3), state.SketchPoint);
            }
        }
    }

    [Fact]
    public void Previous_directions_are_handed_over_once_each_newest_first()
    {
        var directions = Rig.Gaussian(4, 5, seed: 2);
        var state = Rig.State(4);
        var sketch = new PreviousDirectionsSketch<double>(size: 2);
        sketch.Initialize(ref state);
        for (int step = 0; step < 5; step++)
        {
            Assert.Equal(step is 2 or 4, sketch.Sketch(ref state));
            if (step is 2 or 4)
                Assert.Equal([.. directions.Column(step - 1), .. directions.Column(step - 2)], state.Sketch.Directions.ToArray());

            directions.Column(step).ToArray().CopyTo(state.Direction);
            sketch.Remember(ref state);
        }
    }

    [Fact]
    public void Hadamard_and_coordinate_columns_are_orthogonal_and_gaussian_ones_are_on_average()
    {
        var state = Rig.State(16);
        var (hadamard, coordinates, gaussian) = (new WalshHadamardSketch<double>(5), new CoordinateSketch<double>(5), new GaussianSketch<double>(5));
        hadamard.Initialize(ref state);
        coordinates.Initialize(ref state);
        Mat Gram(bool _) => Rig.Columns(state.Sketch.Directions, 16) is var d ? d.TransposeThisAndMultiply(d) : d;
        Assert.Equal(16 * Mat.Build.DenseIdentity(5), Gram(hadamard.Sketch(ref state)));
        Assert.Equal(Mat.Build.DenseIdentity(5), Gram(coordinates.Sketch(ref state)));
        Near.Equal(16_000 * Mat.Build.DenseIdentity(5), Enumerable.Range(0, 1000).Select(_ => Gram(gaussian.Sketch(ref state))).Aggregate((a, b) => a + b), 0.04);
    }

    [Fact]
    public void A_secant_on_a_batch_takes_both_gradients_on_that_batch()
    {
        var table = Table.Random(10, 3, seed: 3);
        var problem = LinearProblem.Logistic(table.ToDataset(), intercept: false);
        var state = Rig.State(3);
        state.UseBatches(10, 1, 1);
        (state.BatchRows[0], state.BatchWeights[0], state.StepSize) = (7, 1, 0.5);
        double[] before = [0.2, 0, -0.1], after = [0.7, 1, -1.6];
        after.CopyTo(state.Point);
        new double[] { 1, 2, -3 }.CopyTo(state.Direction);
        var sketch = default(SecantSketch<double, AnyDimension>);
        sketch.Initialize(ref state);
        sketch.PairOnBatch(ref state, ref problem);

        var row = new Reference(table.WithRows([7]), Reference.Logistic, l2: 0.1, intercept: false);
        Near.Equal(after.ToVec() - before.ToVec(), state.Sketch.Directions);
        Near.Equal(row.Gradient(after) - row.Gradient(before), state.Sketch.Products);
    }
}
