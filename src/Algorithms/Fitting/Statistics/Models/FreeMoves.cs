namespace Composable;

/// <summary>
/// A basis Z of the moves that keep the held variables in place and the linearised constraints met. Each has one of the independent
/// variables to itself, and the dependent variables follow.
/// </summary>
internal sealed class FreeMoves
{
    /// <summary>Constraints that hold only to a tolerance may follow from each other to no more than this share.</summary>
    private const double LeastPivot = 1e-10;

    private readonly int[] _dependent;

    /// <summary>How far each dependent variable moves with each independent one.</summary>
    private readonly double[][] _ties;

    /// <param name="restriction">What holds the point.</param>
    /// <param name="point">The variables.</param>
    /// <param name="norms">The roots of the information's diagonal.</param>
    public FreeMoves(Restriction restriction, double[] point, double[] norms)
    {
        int size = point.Length;
        int[] order = [.. Enumerable.Range(0, size).Where(j => !restriction.IsHeld[j])];
        (_dependent, _ties, Independent) = ([], [], order);
        if (restriction.Binding.Length == 0)
            return;

        var (units, slopes) = restriction.Scale(point, norms);
        var rows = new RowTriangle(size);
        for (int row = 0; row < slopes.Rows; row++)
        {
            double[] dense = new double[size];
            for (int k = slopes.RowStarts[row]; k < slopes.RowStarts[row + 1]; k++)
                dense[slopes.ColumnIndices[k]] = slopes.Values[k];

            rows.Add(dense);
        }

        // With C = [C₁ C₂] in the order of the pivots, the dependent variables move by −C₁⁻¹C₂.
        int free = order.Length;
        double[] factor = new double[free * free];
        int rank = PivotedQr.Factor(rows.Finish(), [.. Enumerable.Repeat(1.0, size)], order, factor, new double[size * size]);
        rank = Enumerable.Range(0, rank).TakeWhile(k => Math.Abs(factor[k * (free + 1)]) > LeastPivot).Count();
        (_dependent, Independent) = (order[..rank], order[rank..]);
        _ties = Array.ConvertAll(_dependent, _ => new double[Count]);
        for (int k = 0; k < Count; k++)
        {
            double[] move = new double[free];
            move[rank + k] = 1;
            Substitution.Upper<double>(factor, free, rank, move);
            for (int i = 0; i < rank; i++)
                _ties[i][k] = Math.Abs(move[i]) <= PivotedQr.LeastPivot ? 0 : move[i] * units[_dependent[i]] / units[Independent[k]];
        }
    }

    /// <summary>The variable of each move.</summary>
    public int[] Independent { get; }

    public int Count => Independent.Length;

    /// <summary>Zᵀ·slopes: the slope along each move.</summary>
    public double[] Reduce(double[] slopes)
    {
        double[] reduced = Array.ConvertAll(Independent, j => slopes[j]);
        for (int i = 0; i < _dependent.Length; i++)
            Vectors.AddScaled<double>(reduced, slopes[_dependent[i]], _ties[i]);

        return reduced;
    }

    /// <summary>ZᵀAZ, for a symmetric matrix.</summary>
    public double[] ReduceBoth(double[] matrix, int size)
    {
        double[][] rows = [.. matrix.Chunk(size).Select(Reduce)];
        return [.. Enumerable.Range(0, Count).SelectMany(k => Reduce(Array.ConvertAll(rows, row => row[k])))];
    }

    /// <summary>The norm that each move would have if its parts did not cancel. Its rounding error is small beside that.</summary>
    public double[] Norms(double[] norms) =>
    [
        .. Independent.Select((own, k) => Vectors.Norm<double>([norms[own], .. _dependent.Select((j, i) => norms[j] * _ties[i][k])])),
    ];

    /// <summary>Moves a point by Z·shares.</summary>
    public void Move(double[] point, double[] shares)
    {
        for (int k = 0; k < Count; k++)
            point[Independent[k]] += shares[k];

        for (int i = 0; i < _dependent.Length; i++)
            point[_dependent[i]] += Vectors.Dot<double>(_ties[i], shares);
    }
}
