namespace Composable.Tests.Models;

/// <summary>Holds whatever sparse derivatives a model offers against its dense ones, at one point after another as a solver would.</summary>
internal static class SparseCheck
{
    private const double Tolerance = 1e-10;

    public static void AssertAt(IHessianProducts<double> model, params double[][] points)
    {
        SparseRows? jacobian = null, hessian = null;
        foreach (double[] point in points)
        {
            if (model is ISparseResiduals<double> sparse)
            {
                double[] expected = new double[sparse.ResidualCount], found = new double[expected.Length];
                double[] columns = new double[expected.Length * point.Length];
                ((IResiduals<double>)model).Linearize(point, 0, expected, columns);
                jacobian = sparse.LinearizeSparsely(point, found, jacobian, int.MaxValue)!;
                AssertClose(model, "residuals", Mat.Build.DenseOfColumnArrays(expected), Mat.Build.DenseOfColumnArrays(found));
                AssertClose(model, "Jacobian", Mat.Build.Dense(expected.Length, point.Length, columns), Dense(jacobian));
            }

            if (model is ISparseHessian<double> curved)
            {
                hessian = curved.SparseHessian(point, hessian, int.MaxValue)!;
                Assert.All(Enumerable.Range(0, point.Length), row => Assert.Equal(row, hessian.ColumnIndices[hessian.RowStarts[row + 1] - 1]));
                AssertClose(model, "Hessian", Mat.Build.DenseOfArray(model.Hessian(point)).LowerTriangle(), Dense(hessian));
            }
        }
    }

    public static Mat Dense(SparseRows matrix)
    {
        var dense = Mat.Build.Dense(matrix.Rows, matrix.Columns);
        for (int row = 0; row < matrix.Rows; row++)
        {
            for (int entry = matrix.RowStarts[row]; entry < matrix.RowStarts[row + 1]; entry++)
                dense[row, matrix.ColumnIndices[entry]] = matrix.Values[entry];
        }

        return dense;
    }

    public static void AssertClose(object model, string what, Mat expected, Mat found, double tolerance = Tolerance)
    {
        double limit = tolerance * (1 + expected.Enumerate().Max(Math.Abs));
        foreach (var (i, j, entry) in expected.EnumerateIndexed())
        {
            if (!(Math.Abs(entry - found[i, j]) <= limit))
                Assert.Fail($"The sparse {what} of {model.GetType().Name} has {found[i, j]} at ({i}, {j}), and not {entry}.");
        }
    }
}
