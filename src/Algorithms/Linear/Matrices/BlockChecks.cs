namespace Composable;

internal static class BlockChecks
{
    /// <summary>Throws unless the matrix has these rows and columns, and a block of this length holds their entries.</summary>
    public static void Check<T>(ILinearOperator<T> matrix, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, int length)
    {
        Lengths.CheckMatrix(length, rows.Length, columns.Length, "block");
        Check(rows, matrix.Rows, nameof(rows));
        Check(columns, matrix.Columns, nameof(columns));
    }

    private static void Check(ReadOnlySpan<int> indices, int count, string name)
    {
        foreach (int index in indices)
        {
            if ((uint)index >= (uint)count)
                throw new ArgumentOutOfRangeException(name, $"The matrix has {count} {name}, counted from 0, so {index} is none of them.");
        }
    }
}
