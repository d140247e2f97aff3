using CsCheck;

namespace Composable.Tests.Problems;

public class SoftmaxTests
{
    [Fact]
    public void Every_derivative_matches_the_dense_formulas() => Property.Holds(Gen.Select(Gen.OneOfConst(41, 300), Gen.Int[1, 6], Gen.Int[2, 5], Gen.Bool), shape =>
    {
        var (rows, columns, classes, sparse) = shape;
        var table = SoftmaxReference.WithClasses(Table.Random(rows, columns, rows, fill: 0.6), classes);
        var problem = LinearProblem.Softmax(table.ToDataset(sparse), l2: 0.3);
        int size = problem.Dimension;
        double[] point = Rig.Gaussian(size, 1, 1).ToColumnMajorArray(), found = new double[size], products = new double[2 * size], sketch = new double[size * size];
        var (value, gradient, hessian) = new SoftmaxReference(table, classes, 0.3).At(point);
        Near.Equal(value, problem.Evaluate(point, found), 1e-12);
        Near.Equal(gradient, found);

        problem.MultiplyHessian(point, default, Rig.Gaussian(size, 2, 2).ToColumnMajorArray(), products);
        Near.Equal(hessian * Rig.Gaussian(size, 2, 2), Rig.Columns(products, size));
        ((IHessianDiagonal<double>)problem).HessianDiagonal(point, default, found, new double[size]);
        Near.Equal(hessian.Diagonal(), found);

        problem.Sum.Sketch(point, default, 100_000, false, default, sketch);
        Near.Equal(new SoftmaxReference(table, classes, 0).At(point).Hessian.UpperTriangle(), Rig.Columns(sketch, size).Transpose().UpperTriangle(), 0.05);
    }, count: 12);

    [Fact]
    public void Extreme_outputs_stay_finite()
    {
        var problem = LinearProblem.Softmax(new Dataset<double>(DataMatrix.Dense([1.0, 1, 1], 3, 1), [0, 1, 2]), l2: 0, intercept: false);
        double[] gradient = new double[3];
        Assert.Equal(800, problem.Evaluate([800, 0, -800], gradient), 1e-9);
        Near.Equal(Vec.Build.Dense([2.0, -1, -1]) / 3, gradient);
    }
}
