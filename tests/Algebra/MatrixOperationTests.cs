using System.Numerics;
using Composable.Tests.Extending;

namespace Composable.Tests.Algebra;

/// <summary>Each operation that derivatives are made of, against its dense formula.</summary>
public class MatrixOperationTests
{
    public static TheoryData<MatrixOperation> Operations => [.. Enum.GetValues<MatrixOperation>()];

    [Theory]
    [MemberData(nameof(Operations))]
    public void An_operation_has_its_formula_in_double_and_in_float(MatrixOperation operation)
    {
        foreach (int size in (int[])[1, 2, 5, 8, 9, 13, 25, 101])
        {
            var (y, p, q, sizes, expected) = Case(operation, size, seed: size);
            float[] narrow = Narrow(y);
            FormulaMatrices.Run<double>(operation, y, p, q, sizes, -1);
            FormulaMatrices.Run<float>(operation, narrow, Narrow(p), Narrow(q), sizes, -1);
            Near.Equal(expected, Kit.FromRows(y, expected.RowCount), 1e-12);
            Near.Equal(expected, Kit.FromRows([.. narrow], expected.RowCount), 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(Operations))]
    public void Each_running_lane_gets_the_bits_of_the_scalar_form(MatrixOperation operation)
    {
        foreach (var (size, idle) in ((int, int)[])[(3, -1), (3, 1), (11, 0)])
        {
            var cases = Enumerable.Range(0, Vector<double>.Count).Select(lane => Case(operation, size, seed: lane)).ToList();
            var lanes = Interleaved(cases.ConvertAll(one => one.Y));
            var mask = ~Vector.Equals<double>(Vector<double>.Indices, new Vector<double>(idle));
            FormulaMatrices.RunLanes<double>(
                operation, lanes, Interleaved(cases.ConvertAll(one => one.P)), Interleaved(cases.ConvertAll(one => one.Q)), cases[0].Sizes, -1, mask);
            foreach (var (lane, (y, p, q, sizes, _)) in cases.Index())
            {
                if (lane != idle)
                    FormulaMatrices.Run<double>(operation, y, p, q, sizes, -1);

                Assert.Equal(y, lanes.Select(item => item[lane]));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Operations))]
    public void A_short_operand_is_refused(MatrixOperation operation)
    {
        var (y, p, q, sizes, _) = Case(operation, 3, seed: 1);
        Assert.Throws<ArgumentException>(() => FormulaMatrices.Run<double>(operation, y.AsSpan(1), p, q, sizes, 1));
    }

    private static float[] Narrow(double[] values) => Array.ConvertAll(values, value => (float)value);

    private static Vector<double>[] Interleaved(List<double[]> lanes) =>
        [.. Enumerable.Range(0, lanes[0].Length).Select(index => new Vector<double>([.. lanes.Select(lane => lane[index])]))];

    /// <summary>The operands, and the result for the sign −1. Triangles that must not be read hold other numbers.</summary>
    private static (double[] Y, double[] P, double[] Q, (int, int, int) Sizes, Mat Expected) Case(MatrixOperation operation, int n, int seed)
    {
        Mat Draw(int rows, int columns) => Rig.Gaussian(rows, columns, seed += 1000);
        Mat positive = Rig.PositiveDefinite(n, seed) + Mat.Build.DenseIdentity(n), l = positive.Cholesky().Factor, inverse = l.Inverse();
        Mat y = Draw(n, n), other = Draw(n, n), z = other.LowerTriangle(), full = l + other.StrictlyUpperTriangle(), u = Draw(n, 1), v = Draw(n, 1);
        Mat a = Draw(n + 1, n), b = Draw(n, n + 2), c = Draw(n + 1, n + 2), symmetric = y.LowerTriangle() + y.StrictlyLowerTriangle().Transpose();
        var turned = Mat.Build.DenseOfRowVectors((positive + (0.1 / n * other)).EnumerateRows().Reverse());

        // The closed forms of Murray 2016.
        static Mat Halved(Mat m) => m.LowerTriangle() - (0.5 * Mat.Build.DenseOfDiagonalVector(m.Diagonal()));
        var slopes = inverse.Transpose() * Halved(l.Transpose() * y.LowerTriangle()) * inverse;
        (Mat Y, Mat? P, Mat? Q, Mat Expected) chosen = operation switch
        {
            MatrixOperation.AddProduct => (c, a, b, c - (a * b)),
            MatrixOperation.AddProductByTranspose => (a, c, b, a - (c * b.Transpose())),
            MatrixOperation.AddTransposedProduct => (b, a, c, b - (a.Transpose() * c)),
            MatrixOperation.AddLowerProduct => (u, full, v, u - (l * v)),
            MatrixOperation.AddLowerTransposedProduct => (u, full, v, u - (l.Transpose() * v)),
            MatrixOperation.AddLowerOuterProduct => (y, u, v, y - (u * v.Transpose()).LowerTriangle()),
            MatrixOperation.AddFactorProduct => (y, z, l, y - ((z * l.Transpose()) + (l * z.Transpose())).LowerTriangle()),
            MatrixOperation.AddSymmetricProduct => (y, other, l, y - ((z + z.Transpose()) * l).LowerTriangle()),
            MatrixOperation.Solve => (u, turned, null, turned.Solve(u)),
            MatrixOperation.SolveTransposed => (u, turned, null, turned.Transpose().Solve(u)),
            MatrixOperation.SolveLower => (u, full, null, inverse * u),
            MatrixOperation.SolveLowerTransposed => (u, full, null, inverse.Transpose() * u),
            MatrixOperation.SolveFactor => (y, l, null, l * Halved(inverse * symmetric * inverse.Transpose())),
            MatrixOperation.SolveFactorTransposed => (y, l, null, Halved(slopes + slopes.Transpose())),
            _ => (positive.LowerTriangle() + other.StrictlyUpperTriangle(), null, null, l),
        };
        var sizes = operation <= MatrixOperation.AddTransposedProduct ? (n + 1, n, n + 2) : (n, n, chosen.Y == u || chosen.P == u ? 1 : n);
        return (chosen.Y.ToRowMajorArray(), chosen.P?.ToRowMajorArray() ?? [], chosen.Q?.ToRowMajorArray() ?? [], sizes, chosen.Expected);
    }
}
