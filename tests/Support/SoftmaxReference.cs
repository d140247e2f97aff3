namespace Composable.Tests.Support;

/// <summary>The multinomial objective in dense algebra, for labels 0, 1, … and with an intercept.</summary>
internal sealed class SoftmaxReference(Table table, int classes, double l2)
{
    private readonly Mat _x = table.X.Append(Mat.Build.Dense(table.X.RowCount, 1, 1.0));

    private Vec Penalty => Vec.Build.Dense(classes * _x.ColumnCount, j => (j + 1) % _x.ColumnCount == 0 ? 0 : l2);

    public static Table WithClasses(Table table, int classes) =>
        table with { Y = table.X.Column(0).MapIndexed((row, x) => (Math.Floor(3 + (2 * x)) + (row % 5 == 0 ? row / 5 : 0)) % classes, MathNet.Numerics.LinearAlgebra.Zeros.Include) };

    public (double Value, Vec Gradient, Mat Hessian) At(ReadOnlySpan<double> point)
    {
        var weights = Rig.Columns(point, _x.ColumnCount);
        var (value, gradient, hessian) = (0.5 * Penalty * point.ToVec().PointwisePower(2), Penalty.PointwiseMultiply(point.ToVec()), Mat.Build.DenseOfDiagonalVector(Penalty));
        foreach (var (index, row) in _x.EnumerateRowsIndexed())
        {
            var chances = (row * weights).PointwiseExp().Normalize(1);
            value -= Math.Log(chances[(int)table.Y[index]]) / _x.RowCount;
            gradient += Vec.Build.Dense(row.OuterProduct(chances.MapIndexed((k, p) => p - (k == table.Y[index] ? 1 : 0))).ToColumnMajorArray()) / _x.RowCount;
            hessian += (Mat.Build.DenseOfDiagonalVector(chances) - chances.OuterProduct(chances)).KroneckerProduct(row.OuterProduct(row)) / _x.RowCount;
        }

        return (value, gradient, hessian);
    }

    /// <summary>By Newton's method, with a pseudo-inverse for the intercepts' common shift.</summary>
    public double Minimum()
    {
        var point = Vec.Build.Dense(Penalty.Count);
        for (int iteration = 0; iteration < 12; iteration++)
        {
            var (_, gradient, hessian) = At(point.ToArray());
            point -= hessian.PseudoInverse() * gradient;
        }

        return At(point.ToArray()).Value;
    }
}
