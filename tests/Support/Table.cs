using System.Globalization;
using System.Numerics;

namespace Composable.Tests.Support;

/// <summary>A small data set as plain dense arrays, which the reference formulas read.</summary>
internal sealed record Table(Mat X, Vec Y)
{
    /// <summary>Correlated, uncentred columns, and labels ±1 from a noisy linear rule.</summary>
    public static Table Random(int rows, int columns, int seed, double fill = 1)
    {
        var random = new Random(seed);
        double[] shared = [.. Enumerable.Range(0, rows).Select(_ => random.NextDouble())];
        var x = Mat.Build.Dense(rows, columns, (i, _) => random.NextDouble() < fill ? (2 * random.NextDouble()) - 1 + shared[i] : 0);
        var z = x * Vec.Build.Dense(columns, _ => (2 * random.NextDouble()) - 1);
        double middle = z.Average();
        return new Table(x, z.Map(value => random.NextDouble() < 1 / (1 + Math.Exp(-2 * (value - middle))) ? 1.0 : -1.0, MathNet.Numerics.LinearAlgebra.Zeros.Include));
    }

    public Table WithColumn(int column, Func<double, double> change) =>
        this with { X = Mat.Build.Dense(X.RowCount, X.ColumnCount, (i, j) => j == column ? change(X[i, j]) : X[i, j]) };

    public Table WithRows(IEnumerable<int> rows)
    {
        int[] order = [.. rows];
        return new Table(Mat.Build.DenseOfRowVectors(order.Select(X.Row)), Vec.Build.DenseOfEnumerable(order.Select(i => Y[i])));
    }

    public Dataset<double> ToDataset(bool sparse = false) => ToDataset<double>(sparse);

    public Dataset<T> ToDataset<T>(bool sparse = false)
        where T : unmanaged, IFloatingPointIeee754<T> => new(X.ToDataMatrix<T>(sparse), [.. Y.Select(T.CreateChecked)]);

    public string ToLibsvm() => string.Concat(Y.Select((label, i) => label.ToString(CultureInfo.InvariantCulture)
        + string.Concat(X.Row(i).Select((value, j) => value == 0 ? "" : FormattableString.Invariant($" {j + 1}:{value}"))) + "\n"));
}

internal static class MatrixConversions
{
    public static DataMatrix<T> ToDataMatrix<T>(this Mat matrix, bool sparse = false)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!sparse)
            return DataMatrix.Dense<T>([.. matrix.ToRowMajorArray().Select(T.CreateChecked)], matrix.RowCount, matrix.ColumnCount);

        // Math.NET's own conversion inserts the entries one by one, which takes seconds.
        List<int> starts = [0], columns = [];
        List<T> values = [];
        foreach (var row in matrix.EnumerateRows())
        {
            foreach (var (column, value) in row.EnumerateIndexed().Where(static entry => entry.Item2 != 0))
            {
                columns.Add(column);
                values.Add(T.CreateChecked(value));
            }

            starts.Add(columns.Count);
        }

        return DataMatrix.Sparse<T>([.. starts], [.. columns], [.. values], matrix.ColumnCount);
    }

    public static Mat ToMat(this DataMatrix<double> matrix)
    {
        double[] values = new double[matrix.Rows * matrix.Columns];
        for (int row = 0; row < matrix.Rows; row++)
            matrix.CopyRow(row, values.AsSpan(row * matrix.Columns));

        return Mat.Build.DenseOfRowMajor(matrix.Rows, matrix.Columns, values);
    }
}
