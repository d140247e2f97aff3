using System.Runtime.CompilerServices;

namespace Composable.Kernels;

internal enum TriangleKind
{
    Lower,

    /// <summary>Lower, with ones in place of its diagonal.</summary>
    UnitLower,

    /// <summary>The transpose of a lower triangle.</summary>
    LowerTransposed,
}

/// <summary>X ← L⁻¹X or L⁻ᵀX for many columns. It halves the triangle, so that most of the work is a matrix product.</summary>
internal readonly ref struct BlockSubstitution<T> : IChunkedWork
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Up to this many rows are solved by row operations.</summary>
    private const int LeafRows = 4;

    /// <summary>The columns in a chunk: whole register blocks for any width of vector, and few enough to stay in the cache.</summary>
    private const int ChunkColumns = 48;

    /// <summary>A smaller triangle does not repay handing its columns to another thread.</summary>
    private const int LeastSharedSize = 32;

    private readonly ReadOnlySpan<T> _triangle;
    private readonly Span<T> _sides;
    private readonly TriangleKind _kind;
    private readonly int _stride, _size, _columns, _chunks;

    private BlockSubstitution(TriangleKind kind, ReadOnlySpan<T> triangle, Span<T> sides, int stride, (int Rows, int Columns) shape)
    {
        _kind = kind;
        _triangle = triangle;
        _sides = sides;
        _stride = stride;
        (_size, _columns) = shape;
        _chunks = _size < LeastSharedSize ? 1 : Math.Max(1, _columns / ChunkColumns);
    }

    /// <summary>The rows of the triangle and those of X are the same stride apart.</summary>
    public static void Solve(TriangleKind kind, ReadOnlySpan<T> triangle, Span<T> sides, int stride, (int Rows, int Columns) shape)
    {
        var work = new BlockSubstitution<T>(kind, triangle, sides, stride, shape);
        Parallelism.For(work._chunks, work);
    }

    public void Run(int chunk)
    {
        int left = chunk * ChunkColumns, right = chunk == _chunks - 1 ? _columns : left + ChunkColumns;
        Solve(_sides[left..], right - left, 0, _size);
    }

    private void Solve(Span<T> sides, int columns, int first, int end)
    {
        if (end - first <= LeafRows)
        {
            SolveLeaf(sides, columns, first, end);
            return;
        }

        int middle = first + Math.Max(LeafRows, (end - first) / 2 / LeafRows * LeafRows);
        var corner = _triangle[((middle * _stride) + first)..];
        Span<T> top = sides[(first * _stride)..], bottom = sides[(middle * _stride)..];
        if (_kind == TriangleKind.LowerTransposed)
        {
            Solve(sides, columns, middle, end);
            MatrixProduct<T>.Add(new(corner, 1, _stride), bottom, _stride, top, _stride, (middle - first, end - middle, columns), -1);
            Solve(sides, columns, first, middle);
            return;
        }

        Solve(sides, columns, first, middle);
        MatrixProduct<T>.Add(new(corner, _stride, 1), top, _stride, bottom, _stride, (end - middle, middle - first, columns), -1);
        Solve(sides, columns, middle, end);
    }

    [MethodImpl(Compile.OutOfLine)]
    private void SolveLeaf(Span<T> sides, int columns, int first, int end)
    {
        bool isBackward = _kind == TriangleKind.LowerTransposed;
        int start = isBackward ? end - 1 : first, step = isBackward ? -1 : 1;
        for (int i = start; i >= first && i < end; i += step)
        {
            var row = sides.Slice(i * _stride, columns);
            for (int k = start; k != i; k += step)
                RowOperations.AddScaled<T>(row, -_triangle[isBackward ? (k * _stride) + i : (i * _stride) + k], sides[(k * _stride)..]);

            if (_kind != TriangleKind.UnitLower)
                RowOperations.Scale(row, T.One / _triangle[i * (_stride + 1)]);
        }
    }
}
