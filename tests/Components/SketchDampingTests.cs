namespace Composable.Tests.Components;

/// <summary>With H₀ = I, against eigendecompositions.</summary>
public class SketchDampingTests
{
    private const int Size = 7;

    [Fact]
    public void A_convex_sketch_keeps_its_bits() => Property.ForSeeds(seed =>
    {
        var directions = Rig.Gaussian(Size, 3, seed);
        var products = Rig.PositiveDefinite(Size, seed + 1) * directions;
        Assert.Equal((directions, products), Damp(directions, products));
    });

    [Fact]
    public void Negative_curvature_counts_by_its_absolute_value() => Property.ForSeeds(seed =>
    {
        var axes = Rig.Gaussian(Size, Size, seed).QR().Q;
        double[] curvatures = [-1, -0.5, -0.01, 0, 0.4, 0.7, 1.1];
        var hessian = axes * Mat.Build.DenseOfDiagonalArray(curvatures) * axes.Transpose();
        var expected = axes * Mat.Build.DenseOfDiagonalArray([.. curvatures.Select(c => Math.Max(0.3, Math.Abs(c)))]) * axes.Transpose();
        var sketch = Rig.PositiveDefinite(Size, seed + 1);
        var (directions, products) = Damp(sketch, hessian * sketch);
        Near.Equal(expected, products * directions.Inverse(), 1e-3);
    });

    [Fact]
    public void A_damped_sketch_is_symmetric_and_bounded_by_the_initial_metric() => Property.ForSeeds(seed =>
    {
        var square = 5 * Rig.Gaussian(Size, Size, seed);
        var sketch = Rig.Gaussian(Size, 3, seed + 1);
        var indefinite = square + square.Transpose();
        var hessian = (sketch.Transpose() * indefinite * sketch)[0, 0] < 0 ? indefinite : -indefinite;
        var (directions, products) = Damp(sketch, hessian * sketch);
        var curvature = directions.Transpose() * products;
        Near.Equal(curvature.Transpose(), curvature, 1e-8);
        Assert.All(((products.Transpose() * products).Inverse() * curvature).Evd().EigenValues, value => Assert.True(value.Real > 0.89));
    });

    private static (Mat Directions, Mat Products) Damp(Mat directions, Mat products)
    {
        var state = Rig.State(Size);
        var (metric, initial) = (new BlockLbfgs<double>(1), default(IdentityInitialMetric<double>));
        state.UseSketch(directions.ColumnCount);
        Rig.SetSketch(ref state, directions, products);
        metric.Damp(ref state, ref initial);
        return (Rig.Columns(state.Sketch.Directions, Size), Rig.Columns(state.Sketch.Products, Size));
    }
}
