namespace Composable;

/// <summary>The triangle R of a QR factorisation of rows that come one at a time, so that RᵀR is the sum of their outer products.</summary>
internal sealed class RowTriangle(int size)
{
    /// <summary>So many rows are added to the factor at a time.</summary>
    private const int TileRows = 128;

    private readonly double[] _triangle = new double[size * size], _tile = new double[TileRows * size];
    private int _rowsInTile;

    public void Add(ReadOnlySpan<double> row, double factor = 1)
    {
        for (int j = 0; j < size; j++)
            _tile[(j * TileRows) + _rowsInTile] = factor * row[j];

        if (++_rowsInTile == TileRows)
            Flush();
    }

    /// <summary>R, a row after another.</summary>
    public double[] Finish()
    {
        Flush();
        return _triangle;
    }

    public double[][] Rows() => size == 0 ? [] : [.. Finish().Chunk(size)];

    /// <summary>The norm of each column.</summary>
    public double[] Norms()
    {
        double[] norms = new double[size];
        Householder.ColumnNorms(Finish(), norms);
        return norms;
    }

    private void Flush()
    {
        Householder.Absorb(_triangle, size, _tile, TileRows);
        Array.Clear(_tile);
        _rowsInTile = 0;
    }
}
