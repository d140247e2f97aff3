using Composable.Tests.Extending;

namespace Composable.Tests.Algebra;

/// <summary>The plain methods, against Math.NET.</summary>
public class MatrixMathTests
{
    /// <summary>Both sides of each size at which the code takes another way.</summary>
    public static TheoryData<int> Sizes => [1, 2, 3, 8, 9, 13, 32, 33, 49, 131];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void The_factor_and_its_solves_read_only_the_lower_triangle(int size)
    {
        var matrix = Rig.PositiveDefinite(size, 1);
        var lower = matrix.Cholesky().Factor;
        double[] factor = Spoilt(matrix);
        MatrixMath.Cholesky(factor, size);
        Near.Equal(lower, Kit.FromRows(factor, size), 1e-12);
        Assert.Equal(0, Kit.FromRows(factor, size).StrictlyUpperTriangle().L1Norm());
        Near.Equal(lower.Inverse(), Rig.MatrixOf(size, vector => MatrixMath.SolveLower(Spoilt(lower), vector)), 1e-12);
        Near.Equal(matrix.Inverse(), Rig.MatrixOf(size, vector => MatrixMath.SolveCholesky(Spoilt(lower), vector)), 1e-11);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void A_matrix_without_a_factor_becomes_NaN(int size)
    {
        foreach (double entry in (double[])[0, -1, double.NaN, double.PositiveInfinity])
        {
            double[] matrix = Rig.PositiveDefinite(size, 1).ToRowMajorArray();
            matrix[size / 2 * (size + 1)] = entry;
            MatrixMath.Cholesky(matrix, size);
            Assert.True(Array.TrueForAll(matrix, double.IsNaN));
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Solve_pivots_and_leaves_the_matrix_alone(int size)
    {
        var matrix = Rig.Gaussian(size, size, 2).MapIndexed((row, column, value) => row == column && size > 1 ? 0 : value);
        var side = Kit.Gaussian(size, 3);
        double[] values = matrix.ToRowMajorArray(), solved = side.ToArray();
        MatrixMath.Solve(values, solved);
        Near.Equal(matrix.Solve(side), solved, 1e-10);
        Assert.Equal(matrix.ToRowMajorArray(), values);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(40)]
    public void A_singular_matrix_gives_NaN_and_one_in_odd_units_does_not(int size)
    {
        var counting = Mat.Build.Dense(size, size, (row, column) => (row * size) + column + 1);
        var repeated = Rig.Gaussian(size, size, 1);
        repeated.SetRow(size - 1, repeated.Row(0));
        foreach (var singular in (Mat[])[counting, repeated, 0 * counting, double.NaN * counting])
        {
            double[] side = Kit.Gaussian(size, 2).ToArray();
            MatrixMath.Solve(singular.ToRowMajorArray(), side);
            Assert.True(Array.TrueForAll(side, double.IsNaN));
        }

        var units = Mat.Build.DenseDiagonal(size, size, index => Math.Pow(10, index % 3 * 40));
        var (regular, truth) = (Rig.PositiveDefinite(size, 3), Kit.Gaussian(size, 4));
        double[] solved = (regular * truth).ToArray();
        MatrixMath.Solve((regular * units).ToRowMajorArray(), solved);
        Near.Equal(truth, (units * Vec.Build.Dense(solved)).ToArray());
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(2, 3, 4)]
    [InlineData(40, 9, 1)]
    [InlineData(1, 40, 9)]
    [InlineData(9, 1, 40)]
    [InlineData(70, 131, 23)]
    public void Multiply_overwrites_its_result(int rows, int inner, int columns)
    {
        Mat a = Rig.Gaussian(rows, inner, 1), b = Rig.Gaussian(inner, columns, 2);
        double[] c = [.. Enumerable.Repeat(double.NaN, rows * columns)];
        MatrixMath.Multiply(a.ToRowMajorArray(), b.ToRowMajorArray(), c, rows, inner, columns);
        Near.Equal(a * b, Kit.FromRows(c, rows), 1e-13);
    }

    [Fact]
    public void Empty_matrices_are_allowed()
    {
        double[] c = [.. Enumerable.Repeat(7.0, 20)];
        MatrixMath.Cholesky([], 0);
        MatrixMath.Solve([], []);
        MatrixMath.SolveCholesky([], []);
        MatrixMath.Multiply([], [], c, 20, 0, 1);
        Assert.Equal(new double[20], c);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    public void Overlapping_spans_are_read_before_they_are_written(int size)
    {
        var matrix = Rig.PositiveDefinite(size, 1);
        double[] squared = matrix.ToRowMajorArray(), solved = matrix.ToRowMajorArray();
        MatrixMath.Multiply(squared, squared, squared, size, size, size);
        MatrixMath.SolveCholesky(solved, solved.AsSpan(size, size));
        Near.Equal(matrix * matrix, Kit.FromRows(squared, size));
        Near.Equal(matrix.LowerTriangle().TransposeAndMultiply(matrix.LowerTriangle()).Solve(matrix.Row(1)), solved.AsSpan(size, size));
    }

    [Fact]
    public void A_wrong_length_is_named_with_the_right_one()
    {
        static void Refused(string name, int needed, int given, Action call) =>
            Assert.Contains($"has {needed} values, but the span has {given}.", Assert.Throws<ArgumentException>(name, call).Message);

        Refused("a", 9, 8, () => MatrixMath.Cholesky(new double[8], 3));
        Refused("a", 9, 10, () => MatrixMath.Solve(new double[10], new double[3]));
        Refused("l", 16, 9, () => MatrixMath.SolveLower(new double[9], new double[4]));
        Refused("l", 4, 9, () => MatrixMath.SolveCholesky(new double[9], new double[2]));
        Refused("a", 6, 5, () => MatrixMath.Multiply(new double[5], new double[12], new double[8], 2, 3, 4));
        Refused("b", 12, 13, () => MatrixMath.Multiply(new double[6], new double[13], new double[8], 2, 3, 4));
        Refused("c", 8, 7, () => MatrixMath.Multiply(new double[6], new double[12], new double[7], 2, 3, 4));
        Assert.Throws<ArgumentException>("a", () => MatrixMath.Cholesky(new double[4], -2));
        Assert.Throws<ArgumentException>("a", () => MatrixMath.Cholesky([], 65536));
    }

    [Fact]
    public void The_bits_do_not_depend_on_the_threads()
    {
        const int Size = 301;
        double[] matrix = Rig.Gaussian(Size, Size, 1).MapIndexed((row, column, value) => row == column ? Size : value).ToRowMajorArray();
        double[] Results()
        {
            double[] factor = [.. matrix], solved = matrix[..Size], slopes = new double[matrix.Length];
            MatrixMath.Cholesky(factor, Size);
            MatrixMath.Solve(matrix, solved);
            MatrixMath.Multiply(matrix, factor, slopes, Size, Size, Size);
            FormulaMatrices.Run<double>(MatrixOperation.SolveFactorTransposed, slopes, factor, [], (Size, Size, Size), 1);
            return [.. factor, .. solved, .. slopes];
        }

        Assert.True(Kit.OnThreads(1, Results).AsSpan().SequenceEqual(Kit.OnThreads(3, Results)));
    }

    private static double[] Spoilt(Mat matrix) =>
        matrix.MapIndexed((row, column, value) => column > row ? double.NaN : value, MathNet.Numerics.LinearAlgebra.Zeros.Include).ToRowMajorArray();
}
