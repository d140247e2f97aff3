using System.Buffers;

namespace Composable;

/// <summary>Products of some rows of a matrix with several vectors. Each entry is fetched once, in tiles that stay in the cache.</summary>
internal static class BlockProducts
{
    /// <summary>A tile of doubles takes 128 KB, and is large enough both ways to repay what a function does once a row or a column.</summary>
    public const int TileRows = 64, TileColumns = 256;

    /// <summary>Adds Σ factors[k, v]·(row k) to each vector v of the sums, which lie one after another.</summary>
    public static void AddRows<T>(IMatrixBlocks<T> matrix, ReadOnlySpan<int> rows, ReadOnlySpan<T> factors, Span<T> sums)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        Parallelism.For(Tiles(matrix.Columns, TileColumns), new Adding<T>(matrix, rows, factors, sums));

    /// <summary>The same, but a single vector is left to the matrix, which may read its rows in place.</summary>
    public static void AddRowsToEach<T>(IMatrixBlocks<T> matrix, ReadOnlySpan<int> rows, ReadOnlySpan<T> factors, Span<T> sums)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (sums.Length == matrix.Columns)
            matrix.AddRows(rows, factors, sums);
        else
            AddRows(matrix, rows, factors, sums);
    }

    /// <summary>Writes the rows' products with the first vector, then those with the second, and so on.</summary>
    public static void MultiplyRows<T>(IMatrixBlocks<T> matrix, ReadOnlySpan<int> rows, ReadOnlySpan<T> vectors, Span<T> products)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        products.Clear();
        Parallelism.For(Tiles(rows.Length, TileRows), new Multiplying<T>(matrix, rows, vectors, products));
    }

    /// <summary>Writes the upper triangle of the square block at these coordinates.</summary>
    public static void CopyTriangle<T>(IMatrixBlocks<T> matrix, ReadOnlySpan<int> coordinates, Span<T> square)
        where T : unmanaged => Parallelism.For(Tiles(coordinates.Length, TileRows), new Copying<T>(matrix, coordinates, square));

    public static int Tiles(int count, int size) => (count + size - 1) / size;

    /// <summary>Up to <paramref name="size"/> items from <paramref name="first"/> on.</summary>
    public static ReadOnlySpan<int> Part(ReadOnlySpan<int> items, int first, int size) => items.Slice(first, Math.Min(size, items.Length - first));

    /// <summary>Fills the room with consecutive numbers, as far as they stay below <paramref name="end"/>.</summary>
    public static ReadOnlySpan<int> Consecutive(Span<int> room, int first, int end)
    {
        room = room[..Math.Min(room.Length, end - first)];
        for (int i = 0; i < room.Length; i++)
            room[i] = first + i;

        return room;
    }

    private readonly ref struct Adding<T>(IMatrixBlocks<T> matrix, ReadOnlySpan<int> rows, ReadOnlySpan<T> factors, Span<T> sums) : IChunkedWork
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly ReadOnlySpan<int> _rows = rows;
        private readonly ReadOnlySpan<T> _factors = factors;
        private readonly Span<T> _sums = sums;

        public void Run(int chunk)
        {
            var columns = Consecutive(stackalloc int[TileColumns], chunk * TileColumns, matrix.Columns);
            int vectors = _sums.Length / matrix.Columns, width = columns.Length;
            var room = ArrayPool<T>.Shared.Rent((TileRows + vectors) * width);
            Span<T> tile = room.AsSpan(0, TileRows * width), totals = room.AsSpan(tile.Length, vectors * width);
            totals.Clear();
            for (int top = 0; top < _rows.Length; top += TileRows)
            {
                var some = Part(_rows, top, TileRows);
                matrix.CopyBlock(some, columns, tile[..(some.Length * width)]);
                Matrices.AddTransposedProduct(_factors[(top * vectors)..], tile, totals, (vectors, some.Length, width));
            }

            for (int v = 0; v < vectors; v++)
                Vectors.AddScaled(_sums.Slice((v * matrix.Columns) + columns[0], width), 1, totals.Slice(v * width, width));

            ArrayPool<T>.Shared.Return(room);
        }
    }

    private readonly ref struct Multiplying<T>(IMatrixBlocks<T> matrix, ReadOnlySpan<int> rows, ReadOnlySpan<T> vectors, Span<T> products)
        : IChunkedWork
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        private readonly ReadOnlySpan<int> _rows = rows;
        private readonly ReadOnlySpan<T> _vectors = vectors;
        private readonly Span<T> _products = products;

        public void Run(int chunk)
        {
            int top = chunk * TileRows, length = matrix.Columns;
            var some = Part(_rows, top, TileRows);
            Span<int> numbers = stackalloc int[TileColumns];
            var tile = ArrayPool<T>.Shared.Rent(TileRows * TileColumns);
            for (int left = 0; left < length; left += TileColumns)
            {
                var columns = Consecutive(numbers, left, length);
                matrix.CopyBlock(some, columns, tile.AsSpan(0, some.Length * columns.Length));
                for (int v = 0; v < _vectors.Length / length; v++)
                {
                    var part = _vectors.Slice((v * length) + left, columns.Length);
                    for (int i = 0; i < some.Length; i++)
                        _products[(v * _rows.Length) + top + i] += Vectors.Dot(tile.AsSpan(i * part.Length, part.Length), part).To<T>();
                }
            }

            ArrayPool<T>.Shared.Return(tile);
        }
    }

    private readonly ref struct Copying<T>(IMatrixBlocks<T> matrix, ReadOnlySpan<int> coordinates, Span<T> square) : IChunkedWork
        where T : unmanaged
    {
        private readonly ReadOnlySpan<int> _coordinates = coordinates;
        private readonly Span<T> _square = square;

        public void Run(int chunk)
        {
            int top = chunk * TileRows, size = _coordinates.Length;
            var rows = Part(_coordinates, top, TileRows);
            var tile = ArrayPool<T>.Shared.Rent(TileRows * TileColumns);
            _square.Slice(top * size, rows.Length * size).Clear();
            for (int left = top; left < size; left += TileColumns)
            {
                var columns = Part(_coordinates, left, TileColumns);
                matrix.CopyBlock(rows, columns, tile.AsSpan(0, rows.Length * columns.Length));
                for (int i = 0; i < rows.Length; i++)
                    tile.AsSpan(i * columns.Length, columns.Length).CopyTo(_square[(((top + i) * size) + left)..]);
            }

            ArrayPool<T>.Shared.Return(tile);
        }
    }
}
