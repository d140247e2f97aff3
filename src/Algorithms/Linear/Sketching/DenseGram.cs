using System.Numerics.Tensors;

namespace Composable;

/// <summary>
/// Σ c·xxᵀ over picked dense rows, a slab at a time, as a matrix product in <typeparamref name="TWork"/>. Rows are shifted by the first one
/// and given a column of ones, so that large means cost no precision and can be put back in double.
/// </summary>
internal static class DenseGram<T, TWork>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TWork : unmanaged, IFloatingPointIeee754<TWork>
{
    /// <summary>As many rows as a matrix product takes from the cache at a time.</summary>
    private const int SlabRows = 128;

    /// <summary>The floats in a cache line.</summary>
    private const int LineItems = 16;

    /// <summary>Two vectors of this many doubles take 64 KB of stack. Longer ones go on the heap.</summary>
    private const int MostOnStack = 4096;

    /// <summary>Rounding in the products could make the sum indefinite by about this many ε of its diagonal.</summary>
    private const int DiagonalRoundings = 16;

    /// <summary>A matrix product is fastest on whole blocks of this shape. The padding that fills them is zero.</summary>
    private const int BlockRows = 4, BlockColumns = 8;

    public static void Add(
        RowTerms<T> terms,
        ReadOnlySpan<T> point,
        RowSet all,
        ReadOnlySpan<T> weights,
        int candidates,
        RowPicker picker,
        ref RandomSource random,
        Scratch<T> scratch,
        Span<double> hessian)
    {
        // An odd number of cache lines to a row keeps a column from falling into one cache set.
        int columns = terms.Matrix.Columns, stride = WithOnes(columns, LineItems) | LineItems;
        var memory = scratch.Gram<TWork>((long)stride * (stride + SlabRows));
        var rows = scratch.Vectors(4L * columns);
        memory.Clear();
        rows.Clear();
        var known = rows[(2 * columns)..];
        var slab = new Slab(terms.Matrix, picker, memory, rows, stride);
        double total = CurvatureScan.Run(terms, point, all, weights, candidates, ref random, ref slab, known);
        slab.Flush();
        for (int j = 0; j < columns; j++)
        {
            var line = memory.Slice(j * stride, stride);
            var sampled = (line[j].ToDouble(), line[columns].ToDouble(), memory[(columns * stride) + columns].ToDouble());
            line[j] += RareFeatures.Shortfall((known[j].ToDouble(), known[columns + j].ToDouble(), total), sampled).To<TWork>();
        }

        Unshift(memory, stride, rows[..columns], hessian, terms.HasIntercept);
    }

    /// <summary>The columns and the column of ones, rounded up to a multiple.</summary>
    private static int WithOnes(int columns, int multiple) => (columns + multiple) / multiple * multiple;

    private static void Unshift(ReadOnlySpan<TWork> gram, int stride, ReadOnlySpan<T> shift, Span<double> hessian, bool hasIntercept)
    {
        int columns = shift.Length, size = columns + (hasIntercept ? 1 : 0);
        double total = gram[(columns * stride) + columns].ToDouble();
        Span<double> shifts = columns <= MostOnStack ? stackalloc double[columns] : new double[columns];
        Span<double> sums = columns <= MostOnStack ? stackalloc double[columns] : new double[columns];
        for (int j = 0; j < columns; j++)
        {
            shifts[j] = shift[j].ToDouble();
            sums[j] = gram[(j * stride) + columns].ToDouble();
        }

        for (int i = 0; i < columns; i++)
        {
            var line = hessian.Slice((i * size) + i, columns - i);
            TensorPrimitives.ConvertTruncating(gram.Slice((i * stride) + i, line.Length), line);

            line[0] *= 1 + (DiagonalRoundings * Precision<TWork>.Epsilon);
            Vectors.AddScaled<double>(line, shifts[i], sums[i..]);
            Vectors.AddScaled<double>(line, sums[i] + (total * shifts[i]), shifts[i..]);
            if (hasIntercept)
                hessian[(i * size) + columns] = sums[i] + (total * shifts[i]);
        }

        if (hasIntercept)
            hessian[^1] = total;
    }

    private ref struct Slab(DataMatrix<T> matrix, RowPicker picker, Span<TWork> memory, Span<T> rows, int stride) : ICurvatureVisitor
    {
        private readonly Span<TWork> _memory = memory;
        private readonly Span<T> _rows = rows;
        private int _count;
        private bool _hasShift;

        public void Visit(int place, int row, double curvature)
        {
            double root = Math.Sqrt(picker.Weigh(place, curvature));
            if (!(root > 0))
                return;

            Span<T> shift = _rows[..matrix.Columns], shifted = _rows.Slice(matrix.Columns, matrix.Columns);
            if (!_hasShift)
                matrix.CopyRow(row, shift);

            _hasShift = true;
            Vectors.Scale<T>(shift, -root, shifted);
            matrix.AccumulateOne(row, root.To<T>(), shifted);
            var target = _memory.Slice((stride + _count) * stride, stride);
            TensorPrimitives.ConvertTruncating<T, TWork>(shifted, target);
            target[matrix.Columns] = root.To<TWork>();
            _count++;
            if (_count == SlabRows)
                Flush();
        }

        public void Flush()
        {
            var slab = _memory[(stride * stride)..];
            var shape = (WithOnes(matrix.Columns, BlockRows), _count, WithOnes(matrix.Columns, BlockColumns));
            MatrixProduct<TWork>.Add(new(slab, 1, stride), slab, stride, _memory, stride, shape, upperOnly: true);
            _count = 0;
        }
    }
}
