namespace Composable.Tests.Components;

public class ConvexifierTests
{
    private const int Size = 7;

    [Fact]
    public void The_absolute_value_has_the_same_eigenvectors_and_no_signs()
    {
        var matrix = Symmetric();
        var spectrum = matrix.Evd(MathNet.Numerics.LinearAlgebra.Symmetricity.Symmetric);
        double[] result = new double[Size * Size];
        AbsoluteValue.Find(matrix.ToColumnMajorArray(), Size, result);
        Near.Equal(spectrum.EigenVectors * spectrum.D.PointwiseAbs() * spectrum.EigenVectors.Transpose(), Square(result), 1e-3);
    }

    [Fact]
    public void A_convex_matrix_is_left_alone() => Assert.Equal(Symmetric().Power(2), Convexified(Symmetric().Power(2)));

    [Fact]
    public void An_indefinite_matrix_becomes_definite_in_a_way_that_does_not_depend_on_units()
    {
        var units = Mat.Build.DenseDiagonal(Size, Size, j => Math.Pow(1000, j - 3));
        var plain = Convexified(Symmetric());
        Assert.All(plain.Evd().EigenValues, value => Assert.True(value.Real > 0));
        Near.Equal(plain, units.Inverse() * Convexified(units * Symmetric() * units) * units.Inverse(), 1e-3);
    }

    private static Mat Square(double[] entries) => Mat.Build.Dense(Size, Size, entries);

    private static Mat Symmetric()
    {
        var half = Mat.Build.Random(Size, Size, seed: 1);
        return half + half.Transpose();
    }

    private static Mat Convexified(Mat matrix)
    {
        var state = new SolverState<double>(Size, new double[Size], new());
        double[] entries = matrix.ToColumnMajorArray();
        Convexifier.Create(ref state, state.Dimension).Apply(entries, accuracy: 1e-16);
        state.Dispose();
        return Square(entries);
    }
}
