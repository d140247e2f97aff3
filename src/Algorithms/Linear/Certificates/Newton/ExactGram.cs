using System.Numerics.Tensors;

namespace Composable;

/// <summary>The upper triangle of a <see cref="Linearization{T}"/>'s Hessian, from all rows and in double.</summary>
internal sealed class ExactGram<T>(Linearization<T> model) : IRowCollector<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>As many rows as a matrix product takes from the cache at a time.</summary>
    private const int SlabRows = 128;

    private readonly int _width = model.Shape.Width;
    private readonly int _size = model.Shape.Dimension;
    private readonly T[] _row = new T[model.Shape.Width];
    private readonly int[] _columns = new int[model.Shape.Width];
    private readonly double[] _slab = new double[SlabRows * model.Shape.Width];
    private readonly double[] _weighted = new double[SlabRows * model.Shape.Width];

    public void Write(Span<double> hessian) => model.Collect(this, hessian);

    void IRowCollector<T>.Add(RowTerms<T> terms, int firstRow, Span<double> sums)
    {
        for (int first = 0; first < terms.Matrix.Rows; first += SlabRows)
        {
            var rows = new RowSet(first, Math.Min(SlabRows, terms.Matrix.Rows - first));
            var tile = model.Linearize(terms, rows, out _);
            if (terms.Matrix.IsSparse)
                AddSparse(terms, rows, tile, sums);
            else
                AddDense(terms, rows, tile, sums);
        }
    }

    private void AddDense(RowTerms<T> terms, RowSet rows, ModelTile<T> tile, Span<double> hessian)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            terms.CopyRow(rows[row], _row);
            TensorPrimitives.ConvertTruncating<T, double>(_row, _slab.AsSpan(row * _width, _width));
        }

        for (int k = 0; k < tile.Outputs; k++)
        {
            for (int l = k; l < tile.Outputs; l++)
            {
                for (int row = 0; row < rows.Count; row++)
                {
                    int start = row * _width;
                    Vectors.Scale<double>(_slab.AsSpan(start, _width), tile.Hessian(row, k, l), _weighted.AsSpan(start, _width));
                }

                var shape = (_width, rows.Count, _width);
                MatrixProduct<double>.Add(new(_slab, 1, _width), _weighted, _width, Block(hessian, k, l), _size, shape, upperOnly: k == l);
            }
        }
    }

    private void AddSparse(RowTerms<T> terms, RowSet rows, ModelTile<T> tile, Span<double> hessian)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            int count = Gather(terms, rows[row]);
            for (int k = 0; k < tile.Outputs; k++)
            {
                for (int l = k; l < tile.Outputs; l++)
                    AddOuterProduct(count, tile.Hessian(row, k, l), Block(hessian, k, l), upperOnly: k == l);
            }
        }
    }

    /// <summary>Lists a row's columns and values, the intercept's 1 among them, and returns how many there are.</summary>
    private int Gather(RowTerms<T> terms, int row)
    {
        int count = terms.Matrix.RowLength(row);
        for (int index = 0; index < count; index++)
        {
            var (column, value) = terms.Matrix.Entry(row, index);
            _columns[index] = column;
            _slab[index] = value.ToDouble();
        }

        if (!terms.HasIntercept)
            return count;
        _columns[count] = _width - 1;
        _slab[count] = 1;
        return count + 1;
    }

    private void AddOuterProduct(int count, double factor, Span<double> block, bool upperOnly)
    {
        ReadOnlySpan<int> columns = _columns.AsSpan(0, factor == 0 ? 0 : count);
        ReadOnlySpan<double> values = _slab;
        for (int i = 0; i < columns.Length; i++)
        {
            var line = block.Slice(columns[i] * _size, _width);
            double scaled = factor * values[i];
            for (int j = upperOnly ? i : 0; j < columns.Length; j++)
                line[columns[j]] += scaled * values[j];
        }
    }

    private Span<double> Block(Span<double> hessian, int first, int second) => hessian[((first * _width * _size) + (second * _width))..];
}
