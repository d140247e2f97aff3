namespace Composable.Tests.Formulas;

/// <summary>The generated Jacobian of a least-squares model, and its products, against formulas.</summary>
public class JacobianTests
{
    [Fact]
    public void A_loop_over_the_variables_gives_its_matrix()
    {
        var matrix = Rig.Gaussian(2003, 11, 1);
        AssertJacobian(new LinearResiduals(matrix, Vec.Build.Dense(2003, 1)), Rig.Gaussian(11, 1, 2).ToColumnMajorArray(), matrix);
    }

    [Fact]
    public void Rows_that_pick_their_variables_stay_apart()
    {
        int[] group = [.. Enumerable.Range(0, 23).Select(row => row * row % 5)];
        double[] gain = [.. group.Select((_, row) => row + 1.0)];
        var expected = Mat.Build.Dense(23, 5, (row, j) => group[row] == j ? gain[row] : 0);
        AssertJacobian(new SmoothLevels(5, group, gain, new double[23], 1), [1, 2, 3, 4, 5], expected);
    }

    [Fact]
    public void Ties_and_zero_times_infinity_get_their_true_slopes()
    {
        double[] t = [.. Enumerable.Range(0, 14).Select(row => (double)row)];
        var expected = Mat.Build.DenseOfRows(t.Select(time => new[]
        {
            0.5 * Math.Sqrt(time / 2),
            time == 0 ? 0 : Math.Sqrt(2 * time) * Math.Log(2 * time),
            -2 * Math.Max(time - 6, 0),
        }));
        AssertJacobian(new KinkedCurve(t, new double[14]), [2, 0.5, 6], expected);
    }

    [Fact]
    public void Wrong_sizes_are_refused()
    {
        var model = RiseCurve.Sample(10, 0);
        IResiduals<double> residuals = model;
        IJacobianProducts<double> products = model;
        Assert.Throws<ArgumentOutOfRangeException>(() => residuals.Linearize([1, 1], 8, new double[3], new double[6]));
        Assert.Throws<ArgumentException>(() => residuals.Linearize([1, 1], 0, new double[3], new double[5]));
        Assert.Throws<ArgumentException>(() => products.MultiplyJacobian([1, 1], [1, 1], new double[9]));
        Assert.Throws<ArgumentException>(() => products.MultiplyJacobianTransposed([1, 1], new double[10], new double[3]));
    }

    [Fact]
    public void A_users_own_member_wins()
    {
        var compiler = new Compiler(Compiler.Usings + """
            [LeastSquares]
            public partial struct Mine
            {
                public int Rows => 3;
                public int Dimension => 1;
                public int ResidualCount => 7;
                public string StandardErrors => "mine";
                public void Covariance() { }
                public void Linearize() { }
                public double Residual(System.ReadOnlySpan<double> x, int row) => x[0] - row;
            }
            public static class Entry { public static double Run() => new Mine().Fit([5.0]).Point[0]; }
            """);
        Assert.Empty(compiler.Complaints);
        Assert.Equal(1, compiler.Run<double>(), 1e-12);
    }

    private static void AssertJacobian<TModel>(TModel model, double[] point, Mat expected)
        where TModel : IResiduals<double>, IJacobianProducts<double>
    {
        var (rows, size) = (expected.RowCount, expected.ColumnCount);
        foreach (int first in (int[])[0, 3])
        {
            double[] jacobian = [.. Enumerable.Repeat(double.NaN, (rows - first) * size)];
            model.Linearize(point, first, new double[rows - first], jacobian);
            AssertClose(expected.SubMatrix(first, rows - first, 0, size).ToColumnMajorArray(), jacobian);
        }

        Vec direction = Rig.Gaussian(size, 1, 3).Column(0), factors = Rig.Gaussian(rows, 1, 4).Column(0);
        double[] changes = new double[rows], product = new double[size];
        model.MultiplyJacobian(point, direction.ToArray(), changes);
        model.MultiplyJacobianTransposed(point, factors.ToArray(), product);
        AssertClose([.. expected * direction], changes);
        AssertClose([.. expected.TransposeThisAndMultiply(factors)], product);
    }

    private static void AssertClose(double[] expected, double[] actual) =>
        Assert.All(expected.Zip(actual), pair => Assert.Equal(pair.First, pair.Second, 1e-11));
}
