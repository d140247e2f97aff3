namespace Composable.Tests.Algebra;

/// <summary>The kernels of one sparse line, at each length around their groups of four, against plain loops.</summary>
public class SparseLineTests
{
    private const int Columns = 14;

    public static TheoryData<int> Kinds => [(int)ValueKind.Ones, (int)ValueKind.Single, (int)ValueKind.Full];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Lines_of_every_length_give_the_dense_sums(int kind)
    {
        // Row i has the first i columns, so the columns have every length too.
        double Entry(int row, int column) => column >= row ? 0 : (ValueKind)kind switch
        {
            ValueKind.Ones => 1,
            ValueKind.Single => row - (2.5 * column),
            _ => Math.Sin(row + (3 * column)),
        };

        var rows = Enumerable.Range(0, Columns).ToArray();
        int[] starts = [.. Enumerable.Range(0, Columns + 1).Select(static row => row * (row - 1) / 2)];
        var matrix = DataMatrix.Sparse<double>(
            starts, [.. rows.SelectMany(row => rows[..row])], [.. rows.SelectMany(row => rows[..row].Select(j => Entry(row, j)))], Columns);
        double[] vector = [.. rows.Select(static j => Math.Cos(j))];
        foreach (int line in rows)
        {
            Assert.Equal(rows.Sum(j => Entry(line, j) * vector[j]), matrix.MultiplyOne(line, vector), 1e-12);
            Assert.Equal(rows.Sum(i => Entry(i, line) * Entry(i, line) * vector[i]), matrix.ByColumns.Squares(line, vector), 1e-11);

            double[] ofRow = [.. vector], ofColumn = [.. vector];
            matrix.AccumulateOne(line, 0.3, ofRow);
            matrix.ByColumns.Add(line, 0.3, vector, ofColumn);
            Assert.All(rows, j => Assert.Equal(vector[j] + (0.3 * Entry(line, j)), ofRow[j], 1e-13));
            Assert.All(rows, i => Assert.Equal(vector[i] * (1 + (0.3 * Entry(i, line))), ofColumn[i], 1e-13));
        }
    }

    [Fact]
    public void An_infinite_item_counts_once_in_a_product()
    {
        var matrix = DataMatrix.Sparse<double>([0, 5], [0, 1, 2, 3, 4], [0.1, 0.2, 0.3, 0.4, 0.5], 5);
        Assert.Equal(double.PositiveInfinity, matrix.MultiplyOne(0, [1, 1, double.PositiveInfinity, 1, 1]));
    }
}
