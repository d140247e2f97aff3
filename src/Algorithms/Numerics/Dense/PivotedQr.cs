namespace Composable.Authoring;

/// <summary>
/// Finds which columns of a triangular factor depend on the others, by QR with column pivoting (Businger and Golub 1965). The
/// columns are first scaled to length 1, so the answer does not depend on units.
/// </summary>
public static class PivotedQr
{
    /// <summary>A column that is nearer than this to the span of the others differs from it by some hundreds of roundings.</summary>
    internal const double LeastPivot = 1e-13;

    /// <summary>
    /// No column of length 1 is nearer to the span of the others than the volume that all of them span. So above this volume
    /// they are independent, by a margin far beyond rounding.
    /// </summary>
    private const double SafeVolume = 1e-6;

    /// <summary>Whether a triangle's columns are so far from depending on each other that pivoting would find nothing.</summary>
    public static bool IsPlainlyFullRank(ReadOnlySpan<double> factor, ReadOnlySpan<double> norms)
    {
        double volume = 1;
        for (int j = 0; j < norms.Length; j++)
            volume *= factor[j * (norms.Length + 1)] / norms[j];

        return Math.Abs(volume) >= SafeVolume;
    }

    /// <summary>Factors some of the columns again, with the dependent ones last, and returns the number of the others.</summary>
    /// <param name="factor">The upper triangle, a row after another.</param>
    /// <param name="norms">The norms of all its columns.</param>
    /// <param name="order">The m columns to take. They are put in the pivots' order.</param>
    /// <param name="result">Receives the factor of the scaled columns, m × m and a row after another, with zeros below the rank.</param>
    /// <param name="room">Room for as many numbers as the triangle's square.</param>
    public static int Factor(
        ReadOnlySpan<double> factor, ReadOnlySpan<double> norms, Span<int> order, Span<double> result, Span<double> room)
    {
        int size = norms.Length, count = order.Length;
        for (int k = 0; k < count; k++)
        {
            int j = order[k];
            for (int i = 0; i < size; i++)
                room[(k * size) + i] = i <= j && norms[j] > 0 ? factor[(i * size) + j] / norms[j] : 0;
        }

        int rank = 0;
        while (rank < count && TryPivot(room, size, order, rank))
        {
            Reflect(room, size, count, rank);
            rank++;
        }

        for (int i = 0; i < count; i++)
        {
            for (int k = 0; k < count; k++)
                result[(i * count) + k] = i < rank && i <= k ? room[(k * size) + i] : 0;
        }

        return rank;
    }

    /// <summary>Brings the column with the most left of it to a position, unless that is too little.</summary>
    private static bool TryPivot(Span<double> columns, int size, Span<int> order, int position)
    {
        int best = -1;
        double most = LeastPivot * LeastPivot;
        for (int k = position; k < order.Length; k++)
        {
            var rest = columns.Slice((k * size) + position, size - position);
            double squares = Vectors.Dot<double>(rest, rest);
            if (squares > most)
                (best, most) = (k, squares);
        }

        if (best < 0)
            return false;

        (order[position], order[best]) = (order[best], order[position]);
        Span<double> one = columns.Slice(position * size, size), other = columns.Slice(best * size, size);
        for (int i = 0; i < size; i++)
            (one[i], other[i]) = (other[i], one[i]);

        return true;
    }

    private static void Reflect(Span<double> columns, int size, int count, int position)
    {
        var pivot = columns.Slice(position * (size + 1), size - position);
        double diagonal = -Math.CopySign(Math.Sqrt(Vectors.Dot<double>(pivot, pivot)), pivot[0]);
        pivot[0] -= diagonal;
        double scale = 1 / (diagonal * pivot[0]);
        for (int k = position + 1; k < count; k++)
        {
            var other = columns.Slice((k * size) + position, pivot.Length);
            Vectors.AddScaled<double>(other, scale * Vectors.Dot<double>(pivot, other), pivot);
        }

        pivot[0] = diagonal;
    }
}
