using System.Runtime.CompilerServices;
using static Composable.Kernels.Simd;

namespace Composable.Kernels;

/// <summary>Values read as a matrix through two strides, so that a transpose costs nothing.</summary>
internal readonly ref struct Strided<T>(ReadOnlySpan<T> values, int rowStride, int columnStride)
{
    public ReadOnlySpan<T> Values { get; } = values;

    public int RowStride { get; } = rowStride;

    public int ColumnStride { get; } = columnStride;
}

/// <summary>
/// C += factor·A·B for row-major B and C, in register blocks of four rows by three vectors. Each entry of C is summed in one
/// fixed order, however the work is shared among threads.
/// </summary>
internal readonly unsafe partial struct MatrixProduct<T> : IChunkedWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Less work than this does not repay handing a chunk to another thread.</summary>
    private const double FlopsInChunk = 3e5;

    /// <summary>What loading and storing an entry of C costs, in operations.</summary>
    private const int FlopsToStore = 8;

    /// <summary>The rows of C in a register block.</summary>
    private const int BlockRows = 4;

    /// <summary>A chunk of rows has at least two blocks, and there are few enough chunks that B is seldom read again.</summary>
    private const int LeastRowsInChunk = 2 * BlockRows, MostRowChunks = 32;

    /// <summary>A chunk of columns is wide enough for B to be read in long runs.</summary>
    private const int LeastColumnsInChunk = 256;

    /// <summary>The rows of B in a slab. Many rows of A reuse a deep one from the cache; a few read B almost in order.</summary>
    private const int DeepSlab = 128, ShallowSlab = 16;

    private readonly T* _a, _b, _c;
    private readonly nint _aRow, _aInner, _bStride, _cStride;
    private readonly int _rows, _columns, _inner, _chunks;
    private readonly T _factor;
    private readonly bool _upperOnly;

    private MatrixProduct(
        T* a, Strided<T> strides, T* b, int bStride, T* c, int cStride,
        (int Rows, int Inner, int Columns) shape, T factor, bool upperOnly)
    {
        _a = a;
        _b = b;
        _c = c;
        _aRow = strides.RowStride;
        _aInner = strides.ColumnStride;
        _bStride = bStride;
        _cStride = cStride;
        (_rows, _inner, _columns) = shape;
        _factor = factor;
        _upperOnly = upperOnly;

        double flops = ((2.0 * _inner) + FlopsToStore) * _rows * _columns;
        int mostChunks = SplitsRows
            ? Math.Min(_rows / (IsPacked ? LeastPackedRows : LeastRowsInChunk), MostRowChunks)
            : Math.Max(1, _columns / LeastColumnsInChunk);
        _chunks = (int)Math.Clamp(flops / FlopsInChunk, 1, mostChunks);
    }

    private static int Width => Vector<T>.Count;

    private bool SplitsRows => _rows >= 2 * LeastRowsInChunk;

    /// <summary>With <paramref name="upperOnly"/>, entries below the diagonal are left with any value.</summary>
    public static void Add(
        Strided<T> a, ReadOnlySpan<T> b, int bStride, Span<T> c, int cStride,
        (int Rows, int Inner, int Columns) shape, double factor = 1, bool upperOnly = false)
    {
        if (shape.Rows == 0 || shape.Inner == 0 || shape.Columns == 0)
            return;

        // Touching the last entries checks all the bounds that the kernels rely on.
        _ = a.Values[((shape.Rows - 1) * a.RowStride) + ((shape.Inner - 1) * a.ColumnStride)];
        _ = b[((shape.Inner - 1) * bStride) + shape.Columns - 1];
        _ = c[((shape.Rows - 1) * cStride) + shape.Columns - 1];
        fixed (T* aStart = a.Values, bStart = b, cStart = c)
        {
            var product = new MatrixProduct<T>(aStart, a, bStart, bStride, cStart, cStride, shape, factor.To<T>(), upperOnly);
            Parallelism.For(product._chunks, product);
        }
    }

    public void Run(int chunk)
    {
        var (top, bottom) = SplitsRows ? (Edge(_rows, BlockRows, chunk), Edge(_rows, BlockRows, chunk + 1)) : (0, _rows);
        var (left, right) = SplitsRows ? (0, _columns) : (Edge(_columns, 3 * Width, chunk), Edge(_columns, 3 * Width, chunk + 1));

        if (IsPacked)
            top = RunPacked(top, bottom);

        int slab = SplitsRows ? DeepSlab : ShallowSlab;
        for (int k = 0; k < _inner; k += slab)
        {
            int depth = Math.Min(slab, _inner - k);
            int i = top;
            while (i < bottom)
            {
                int height = i + BlockRows <= bottom ? BlockRows : 1;
                T* a = _a + (i * _aRow) + (k * _aInner);
                T* b = _b + (k * _bStride);
                T* c = _c + (i * _cStride);
                int j = Math.Max(left, _upperOnly ? i - (i % Width) : 0);
                for (; height == BlockRows && j + (3 * Width) <= right; j += 3 * Width)
                    Block(a, (_aRow, _aInner), b + j, _bStride, c + j, _cStride, depth);

                if (height == 1)
                    Row(a, b, c, depth, j, right);
                else if (j < right)
                    Margin(a, b, c, depth, j, right);

                i += height;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddTo(T* target, Vector<T> sum, Vector<T> factor) => Fma(sum, factor, Vector.Load(target)).Store(target);

    private int Edge(int count, int multiple, int chunk) =>
        chunk == _chunks ? count : Parallelism.Boundary(count, chunk, _chunks) / multiple * multiple;

    [MethodImpl(Compile.OutOfLine)]
    private void Block(T* a, (nint Row, nint Inner) aStrides, T* b, nint bStep, T* c, nint cStride, int depth)
    {
        Vector<T> s00 = default, s01 = default, s02 = default, s10 = default, s11 = default, s12 = default;
        Vector<T> s20 = default, s21 = default, s22 = default, s30 = default, s31 = default, s32 = default;
        nint row = aStrides.Row, twoRows = 2 * row, threeRows = 3 * row;
        nint aStep = aStrides.Inner;
        for (; depth > 0; depth--, a += aStep, b += bStep)
        {
            Vector<T> b0 = Vector.Load(b), b1 = Vector.Load(b + Width), b2 = Vector.Load(b + (2 * Width));
            var by = new Vector<T>(*a);
            s00 = Fma(by, b0, s00);
            s01 = Fma(by, b1, s01);
            s02 = Fma(by, b2, s02);
            by = new(a[row]);
            s10 = Fma(by, b0, s10);
            s11 = Fma(by, b1, s11);
            s12 = Fma(by, b2, s12);
            by = new(a[twoRows]);
            s20 = Fma(by, b0, s20);
            s21 = Fma(by, b1, s21);
            s22 = Fma(by, b2, s22);
            by = new(a[threeRows]);
            s30 = Fma(by, b0, s30);
            s31 = Fma(by, b1, s31);
            s32 = Fma(by, b2, s32);
        }

        var factor = new Vector<T>(_factor);
        AddRow(c, s00, s01, s02, factor);
        AddRow(c + cStride, s10, s11, s12, factor);
        AddRow(c + (2 * cStride), s20, s21, s22, factor);
        AddRow(c + (3 * cStride), s30, s31, s32, factor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddRow(T* target, Vector<T> first, Vector<T> second, Vector<T> third, Vector<T> factor)
    {
        AddTo(target, first, factor);
        AddTo(target + Width, second, factor);
        AddTo(target + (2 * Width), third, factor);
    }

    /// <summary>The columns beside a block's rows that fill no block. The four rows' sums hide each other's latency.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private void Margin(T* a, T* b, T* c, int depth, int j, int right)
    {
        var factor = new Vector<T>(_factor);
        nint row = _aRow, aStep = _aInner, bStep = _bStride, cStep = _cStride;
        for (; j + Width <= right; j += Width)
        {
            Vector<T> s0 = default, s1 = default, s2 = default, s3 = default;
            T* left = a, above = b + j;
            for (int k = 0; k < depth; k++, left += aStep, above += bStep)
            {
                var by = Vector.Load(above);
                s0 = Fma(new Vector<T>(*left), by, s0);
                s1 = Fma(new Vector<T>(left[row]), by, s1);
                s2 = Fma(new Vector<T>(left[2 * row]), by, s2);
                s3 = Fma(new Vector<T>(left[3 * row]), by, s3);
            }

            AddTo(c + j, s0, factor);
            AddTo(c + cStep + j, s1, factor);
            AddTo(c + (2 * cStep) + j, s2, factor);
            AddTo(c + (3 * cStep) + j, s3, factor);
        }

        for (; j < right; j++)
        {
            T s0 = T.Zero, s1 = T.Zero, s2 = T.Zero, s3 = T.Zero;
            T* left = a, above = b + j;
            for (int k = 0; k < depth; k++, left += aStep, above += bStep)
            {
                s0 += *left * *above;
                s1 += left[row] * *above;
                s2 += left[2 * row] * *above;
                s3 += left[3 * row] * *above;
            }

            c[j] += s0 * _factor;
            c[cStep + j] += s1 * _factor;
            c[(2 * cStep) + j] += s2 * _factor;
            c[(3 * cStep) + j] += s3 * _factor;
        }
    }

    [MethodImpl(Compile.OutOfLine)]
    private void Row(T* a, T* b, T* c, int depth, int j, int right)
    {
        var factor = new Vector<T>(_factor);
        nint aStep = _aInner, bStep = _bStride;
        for (; j + (3 * Width) <= right; j += 3 * Width)
        {
            Vector<T> first = default, second = default, third = default;
            for (nint k = 0; k < depth; k++)
            {
                var by = new Vector<T>(a[k * aStep]);
                T* source = b + (k * bStep) + j;
                first = Fma(by, Vector.Load(source), first);
                second = Fma(by, Vector.Load(source + Width), second);
                third = Fma(by, Vector.Load(source + (2 * Width)), third);
            }

            AddRow(c + j, first, second, third, factor);
        }

        for (; j + Width <= right; j += Width)
        {
            Vector<T> sum = default;
            for (nint k = 0; k < depth; k++)
                sum = Fma(new Vector<T>(a[k * aStep]), Vector.Load(b + (k * bStep) + j), sum);

            AddTo(c + j, sum, factor);
        }

        for (; j < right; j++)
        {
            T sum = T.Zero;
            for (nint k = 0; k < depth; k++)
                sum += a[k * aStep] * b[(k * bStep) + j];

            c[j] += sum * _factor;
        }
    }
}
