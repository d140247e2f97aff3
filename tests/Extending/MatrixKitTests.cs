namespace Composable.Tests.Extending;

/// <summary>Products, Cholesky factors and conjugate gradients, against Math.NET.</summary>
public class MatrixKitTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(3, 5, 7)]
    [InlineData(130, 70, 101)]
    [InlineData(131, 133, 205)]
    public void Products_are_added_to_the_same_bits_on_two_threads(int rows, int inner, int columns)
    {
        Mat a = Rig.Gaussian(rows, inner, 1), b = Rig.Gaussian(inner, columns, 2), c = Rig.Gaussian(rows, columns, 3);
        var shape = (rows, inner, columns);
        double[] Sum(bool isTransposed)
        {
            double[] sum = c.ToRowMajorArray();
            if (isTransposed)
                Matrices.AddTransposedProduct<double>(a.Transpose().ToRowMajorArray(), b.ToRowMajorArray(), sum, shape, -2);
            else
                Matrices.AddProduct<double>(a.ToRowMajorArray(), b.ToRowMajorArray(), sum, shape, -2);
            return sum;
        }

        foreach (bool isTransposed in (bool[])[false, true])
        {
            double[] alone = Kit.OnThreads(1, () => Sum(isTransposed));
            Near.Equal(c - (2 * a * b), Kit.FromRows(alone, rows), 1e-13);
            Assert.Equal(alone, Kit.OnThreads(2, () => Sum(isTransposed)));
        }
    }

    [Fact]
    public void An_empty_product_adds_nothing()
    {
        double[] c = [1, 2];
        Matrices.AddProduct<double>([], [], c, (1, 0, 2));
        Matrices.AddTransposedProduct<double>([], [3, 4], c, (0, 1, 2));
        Assert.Equal([1, 2], c);
    }

    [Theory]
    [InlineData(5, 12, 8, "a")]
    [InlineData(6, 11, 8, "b")]
    [InlineData(6, 12, 7, "c")]
    public void A_matrix_that_is_too_short_for_a_product_is_named(int a, int b, int c, string name)
    {
        Assert.Throws<ArgumentException>(name, () => Matrices.AddProduct<double>(new double[a], new double[b], new double[c], (2, 3, 4)));
        Assert.Throws<ArgumentException>(
            name, () => Matrices.AddTransposedProduct<double>(new double[a], new double[b], new double[c], (2, 3, 4)));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    [InlineData(101)]
    public void A_factor_and_its_solves_need_only_the_upper_triangle(int size)
    {
        var matrix = Rig.PositiveDefinite(size, 1);
        var lower = matrix.Cholesky().Factor;
        double[] factor = matrix.MapIndexed((row, column, value) => column < row ? double.NaN : value).ToRowMajorArray();
        Assert.True(Cholesky.TryFactor<double>(factor, size));
        Near.Equal(lower.Transpose(), Kit.FromRows(factor, size).UpperTriangle());
        Near.Equal(matrix.Inverse(), Rig.MatrixOf(size, vector => Cholesky.Solve<double>(factor, vector)));
        Near.Equal(lower.Inverse(), Rig.MatrixOf(size, vector => Cholesky.SolveLower<double>(factor, vector)));
        Near.Equal(lower.Transpose().Inverse(), Rig.MatrixOf(size, vector => Cholesky.SolveUpper<double>(factor, vector)));
    }

    [Fact]
    public void A_factor_that_is_large_enough_to_be_packed_is_the_one_that_made_the_matrix()
    {
        const int Size = 603;
        var random = new Random(1);
        var root = Mat.Build.Dense(Size, Size, (row, column) => column == row ? 2 : column > row ? random.NextDouble() / Size : 0);
        double[] factor = root.TransposeThisAndMultiply(root).ToRowMajorArray();
        Assert.True(Cholesky.TryFactor<double>(factor, Size));
        Near.Equal(root, Kit.FromRows(factor, Size).UpperTriangle(), 1e-13);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(double.NaN)]
    public void A_matrix_that_is_not_positive_definite_has_no_factor(double corner) =>
        Assert.False(Cholesky.TryFactor<double>(new[] { 1, corner, corner, 1 }, 2));

    [Fact]
    public void A_lost_pivot_gets_its_raised_floor_and_is_cut_off_from_later_variables()
    {
        double[] matrix = [4, 4, 2, 4, 1, 7, 2, 7, 10];
        Assert.True(Cholesky.FactorWithFloors<double>(matrix, [0.5, 0.5, 0.5], raise: 8));
        Near.Equal(Kit.FromRows([2, 2, 1, 0, 2, 0, 0, 0, 3], 3), Kit.FromRows(matrix, 3).UpperTriangle());
    }

    [Theory]
    [InlineData(6)]
    [InlineData(60)]
    [InlineData(260)]
    public void A_dependent_variable_is_dropped_and_solved_for_as_zero(int size)
    {
        var columns = Rig.Gaussian(2 * size, size, 1);
        columns.SetColumn(3, columns.Column(0) - columns.Column(2));
        var gram = columns.TransposeThisAndMultiply(columns);
        var side = Kit.Gaussian(size, 2);
        double[] factor = gram.ToRowMajorArray(), solved = side.ToArray();
        Assert.Equal((size - 1, true), Cholesky.FactorSemidefinite<double>(factor, size, 1e-9));
        Cholesky.Solve<double>(factor, solved);
        Assert.Equal(0, solved[3]);
        var rest = gram.RemoveRow(3).RemoveColumn(3).Solve(side.ToColumnMatrix().RemoveRow(3));
        Near.Equal(rest, Kit.FromRows(solved, size).RemoveRow(3));
        Assert.Equal((1, false), Cholesky.FactorSemidefinite<double>(new double[] { 1, 2, 2, 1 }, 2, 1e-9));
    }

    [Fact]
    public void A_factor_that_is_too_short_is_named()
    {
        Assert.Throws<ArgumentException>("matrix", () => Cholesky.TryFactor<double>(new double[8], 3));
        Assert.Throws<ArgumentException>("matrix", () => Cholesky.FactorWithFloors<double>(new double[8], [1, 1, 1]));
        Assert.Throws<ArgumentException>("factor", () => Cholesky.Solve<double>(new double[8], new double[3]));
        Assert.Throws<ArgumentException>("factor", () => Cholesky.SolveUpper<double>(new double[8], new double[3]));
    }

    [Theory]
    [InlineData(false, 12)]
    [InlineData(true, 1)]
    public void Conjugate_gradients_solve_in_d_steps_or_in_one_with_the_exact_preconditioner(bool isPreconditioned, int steps)
    {
        const int Size = 12;
        var matrix = Rig.PositiveDefinite(Size, 1) + (Size * Mat.Build.DenseIdentity(Size));
        Vec side = Kit.Gaussian(Size, 2), truth = matrix.Solve(side);
        var solve = new ConjugateGradient<double>(side.ToArray(), Kit.Gaussian(Size, 3).ToArray(), Kit.Gaussian(Size, 4).ToArray());
        for (int step = 0; step < steps; step++)
        {
            var residual = solve.Residual.ToVec();
            var preconditioned = isPreconditioned ? matrix.Solve(residual) : residual;
            Near.Equal(residual * preconditioned, solve.Turn(preconditioned.ToArray()), 1e-12);
            Assert.True(solve.Advance((matrix * solve.Search.ToVec()).ToArray()) > 0);
            Near.Equal(side, ((matrix * solve.Solution.ToVec()) + solve.Residual.ToVec()).ToArray());
        }

        Near.Equal(truth, solve.Solution);
        Near.Equal(side * truth, solve.Energy, 1e-9);
    }

    [Fact]
    public void Conjugate_gradients_stand_still_on_negative_curvature()
    {
        double[] residual = [1, 2], solution = new double[2];
        var solve = new ConjugateGradient<double>(residual, solution, new double[2]);
        solve.Turn(solve.Residual);
        Assert.Equal(0, solve.Advance([1, -2]));
        Assert.Equal([1, 2], residual);
        Assert.Equal([0, 0], solution);
    }
}
