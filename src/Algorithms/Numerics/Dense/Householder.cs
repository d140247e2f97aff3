namespace Composable.Authoring;

/// <summary>
/// Householder reflections that update a triangular factor. Unlike the normal equations they do not square the condition number.
/// </summary>
public static class Householder
{
    /// <summary>A smaller sum of squares has lost digits to underflow, and a reflection made from it would not be orthogonal.</summary>
    private const double LeastSquares = 1e-290;

    /// <summary>Makes R the factor of itself with more rows below it, so that RᵀR grows by AᵀA.</summary>
    /// <param name="factor">The upper triangle R, a row after another.</param>
    /// <param name="size">Its number of columns.</param>
    /// <param name="tile">The rows A, a column after another. They are destroyed.</param>
    /// <param name="rows">Their number.</param>
    public static void Absorb(Span<double> factor, int size, Span<double> tile, int rows)
    {
        for (int k = 0; k < size; k++)
        {
            var column = tile.Slice(k * rows, rows);
            double squares = RowOperations.Dot<double>(column, column);
            if (squares < LeastSquares)
                continue;

            // The reflection is along (head, column), with the sign that avoids cancellation in the head.
            var row = factor.Slice(k * size, size);
            double diagonal = -Math.CopySign(Math.Sqrt((row[k] * row[k]) + squares), row[k]);
            double head = row[k] - diagonal;
            double scale = 1 / (diagonal * head);
            row[k] = diagonal;
            for (int j = k + 1; j < size; j++)
            {
                var other = tile.Slice(j * rows, rows);
                double share = scale * ((head * row[j]) + RowOperations.Dot<double>(column, other));
                row[j] += share * head;
                RowOperations.AddScaled<double>(other, share, column);
            }
        }
    }

    /// <summary>Absorbs the rows of another upper triangle, with the help of room for as many numbers.</summary>
    public static void AbsorbTriangle(Span<double> factor, int size, ReadOnlySpan<double> triangle, Span<double> room)
    {
        for (int j = 0; j < size; j++)
        {
            for (int i = 0; i < size; i++)
                room[(j * size) + i] = i <= j ? triangle[(i * size) + j] : 0;
        }

        Absorb(factor, size, room, size);
    }

    /// <summary>Writes the norm of each of R's columns, which is that of the column that it was made from.</summary>
    public static void ColumnNorms(ReadOnlySpan<double> factor, Span<double> norms)
    {
        int size = norms.Length;
        for (int j = 0; j < size; j++)
        {
            double squares = 0;
            for (int i = 0; i <= j; i++)
                squares += factor[(i * size) + j] * factor[(i * size) + j];

            norms[j] = Math.Sqrt(squares);
        }
    }
}
