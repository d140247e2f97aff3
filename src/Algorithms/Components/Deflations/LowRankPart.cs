using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable;

/// <summary>
/// F·Fᵀ, which equals A in the rows and columns of the pivots P. F's rows at the pivots are the lower triangle L, with L·Lᵀ = A[P, P]. F is
/// held in panels of columns, each a row after another, so that it can grow and a block's rows are read in long runs. Only the last panel
/// may have fewer pivots than columns, and it is filled up with zeros.
/// </summary>
internal sealed class LowRankPart<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The columns of a panel: whole register blocks of a matrix product, and enough of them for it to run at full speed.</summary>
    public const int Width = 96;

    /// <summary>The rows of F in a chunk of a product with a vector, and of the work on a new panel.</summary>
    private const int ChunkRows = 32, NewChunkRows = 128;

    private readonly IMatrixBlocks<T> _matrix;
    private readonly List<Buffer<T>> _panels = [];

    // The inverse of the transpose of each panel's diagonal block of L.
    private readonly List<Buffer<T>> _inverses = [];
    private readonly Buffer<int> _pivots;
    private readonly Buffer<bool> _isPivot;
    private readonly Buffer<T> _weights;
    private T[] _scratch = [];

    public LowRankPart(ref SolverState<T> state, IMatrixBlocks<T> matrix)
    {
        _matrix = matrix;
        _pivots = state.Reserve<int>(state.Rows);
        _isPivot = state.Allocate<bool>(state.Rows);
        _weights = state.Reserve<T>(state.Rows + Width);
        Diagonal = OperatorProbes.Diagonal(ref state, matrix);
        Unexplained = state.Reserve<T>(state.Rows);
        Diagonal.Span.CopyTo(Unexplained);
    }

    public int Rank { get; private set; }

    public ReadOnlySpan<int> Pivots => _pivots.Span[..Rank];

    /// <summary>The diagonal of A.</summary>
    public Buffer<T> Diagonal { get; }

    /// <summary>The diagonal of A − F·Fᵀ.</summary>
    public Buffer<T> Unexplained { get; }

    public bool IsPivot(int coordinate) => _isPivot[coordinate];

    /// <summary>Adds the panel (A − F·Fᵀ)[:, pivots]·R⁻¹, given the factor R of the pivots' block of A − F·Fᵀ.</summary>
    public void Add(ref SolverState<T> state, ReadOnlySpan<int> pivots, ReadOnlySpan<T> factor)
    {
        var inverse = state.Allocate<T>(Width * Width);
        for (int i = 0; i < pivots.Length; i++)
        {
            inverse[i * (Width + 1)] = T.One;
            Cholesky.SolveLower(factor, inverse.Row(i, Width));
        }

        // Each earlier panel times its mix is what it explains of the new one.
        var scratch = Scratch((_panels.Count + 1) * Width * Width);
        Span<T> gathered = scratch[..(Width * Width)], mixes = scratch[(Width * Width)..];
        mixes.Clear();
        for (int p = 0; p < _panels.Count; p++)
        {
            Parallelism.For(BlockProducts.Tiles(pivots.Length, ChunkRows), new Gathering(_panels[p], pivots, gathered));
            Matrices.AddProduct<T>(gathered, inverse, mixes[(p * Width * Width)..], (Width, pivots.Length, Width));
        }

        var panel = state.Reserve<T>((long)state.Rows * Width);
        Parallelism.For(BlockProducts.Tiles(state.Rows, NewChunkRows), new Adding(this, pivots, inverse, mixes, panel));
        _panels.Add(panel);
        _inverses.Add(inverse);
        pivots.CopyTo(_pivots.Span[Rank..]);
        Rank += pivots.Length;
        state.CountRows(pivots.Length);
        foreach (int pivot in pivots)
        {
            _isPivot[pivot] = true;
            Unexplained[pivot] = T.Zero;
        }
    }

    /// <summary>Subtracts F·Fᵀ from the upper triangle of the square block at these coordinates.</summary>
    public void SubtractFrom(Span<T> square, ReadOnlySpan<int> coordinates)
    {
        var gathered = Scratch(Width * coordinates.Length);
        foreach (var panel in _panels)
        {
            Parallelism.For(BlockProducts.Tiles(coordinates.Length, ChunkRows), new Gathering(panel, coordinates, gathered));
            Matrices.AddGram<T>(gathered, square, (Width, coordinates.Length), -1);
        }
    }

    /// <summary>Finds w = L⁻¹r for the pivots' residual r, which is overwritten. Removing r would change all residuals by −F·w.</summary>
    public void Follow(Span<T> residual)
    {
        _weights.Span[..(_panels.Count * Width)].Clear();
        for (int p = 0; p < _panels.Count; p++)
        {
            var pivots = BlockProducts.Part(Pivots, p * Width, Width);
            var part = residual.Slice(p * Width, pivots.Length);
            Reduce(pivots, part, p);
            Matrices.AddProduct<T>(part, _inverses[p], _weights.Row(p, Width), (1, pivots.Length, Width));
        }
    }

    /// <summary>Subtracts F·w from the residual at these coordinates, with the weights of the last <see cref="Follow"/>.</summary>
    public void Reduce(ReadOnlySpan<int> coordinates, Span<T> residual) => Reduce(coordinates, residual, _panels.Count);

    /// <summary>Replaces the pivots' residual by the move of the pivots that removes it.</summary>
    public void Solve(Span<T> residual)
    {
        Follow(residual);
        for (int p = _panels.Count - 1; p >= 0; p--)
        {
            for (int k = p * Width; k < Math.Min(Rank, (p + 1) * Width); k++)
            {
                double move = Vectors.Dot<T>(_inverses[p].Row(k % Width, Width), _weights.Row(p, Width));
                residual[k] = move.To<T>();
                for (int earlier = 0; earlier < p; earlier++)
                    Vectors.AddScaled<T>(_weights.Row(earlier, Width), -move, _panels[earlier].Row(_pivots[k], Width));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector<T>> Line(Buffer<T> panel, int row) => MemoryMarshal.Cast<T, Vector<T>>(panel.Row(row, Width));

    private void Reduce(ReadOnlySpan<int> coordinates, Span<T> residual, int panels) =>
        Parallelism.For(BlockProducts.Tiles(coordinates.Length, ChunkRows), new Reducing(this, panels, coordinates, residual));

    private Span<T> Scratch(int length)
    {
        if (_scratch.Length < length)
            _scratch = new T[2 * length];

        return _scratch.AsSpan(0, length);
    }

    /// <summary>Writes some rows of a panel as columns.</summary>
    private readonly ref struct Gathering(Buffer<T> panel, ReadOnlySpan<int> rows, Span<T> columns) : IChunkedWork
    {
        private readonly ReadOnlySpan<int> _rows = rows;
        private readonly Span<T> _columns = columns;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int chunk)
        {
            // Whole rows are copied first, since memory delivers them far faster than single entries.
            var rows = BlockProducts.Part(_rows, chunk * ChunkRows, ChunkRows);
            Span<T> copy = stackalloc T[ChunkRows * Width];
            for (int i = 0; i < rows.Length; i++)
                panel.Row(rows[i], Width).CopyTo(copy[(i * Width)..]);

            for (int k = 0; k < Width; k++)
            {
                var line = _columns.Slice((k * _rows.Length) + (chunk * ChunkRows), rows.Length);
                for (int i = 0; i < line.Length; i++)
                    line[i] = copy[(i * Width) + k];
            }
        }
    }

    private readonly ref struct Reducing(LowRankPart<T> part, int panels, ReadOnlySpan<int> rows, Span<T> residual) : IChunkedWork
    {
        private readonly ReadOnlySpan<int> _rows = rows;
        private readonly Span<T> _residual = residual;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int chunk)
        {
            // Four rows at a time, so that their waits for memory overlap. The chunk's last row fills up the last four.
            int last = Math.Min(_rows.Length, (chunk + 1) * ChunkRows) - 1;
            for (int i = chunk * ChunkRows; i <= last; i += 4)
            {
                Vector<T> first = default, second = default, third = default, fourth = default;
                for (int p = 0; p < panels; p++)
                {
                    var panel = part._panels[p];
                    ReadOnlySpan<Vector<T>> a = Line(panel, _rows[i]), b = Line(panel, _rows[Math.Min(i + 1, last)]);
                    ReadOnlySpan<Vector<T>> c = Line(panel, _rows[Math.Min(i + 2, last)]), d = Line(panel, _rows[Math.Min(i + 3, last)]);
                    var weights = Line(part._weights, p);
                    for (int k = 0; k < weights.Length; k++)
                    {
                        first += a[k] * weights[k];
                        second += b[k] * weights[k];
                        third += c[k] * weights[k];
                        fourth += d[k] * weights[k];
                    }
                }

                for (int k = 0; k < 4 && i + k <= last; k++)
                    _residual[i + k] -= Vector.Sum(k == 0 ? first : k == 1 ? second : k == 2 ? third : fourth);
            }
        }
    }

    private readonly ref struct Adding(LowRankPart<T> part, ReadOnlySpan<int> pivots, Buffer<T> inverse, ReadOnlySpan<T> mixes, Buffer<T> panel)
        : IChunkedWork
    {
        private readonly ReadOnlySpan<int> _pivots = pivots;
        private readonly ReadOnlySpan<T> _mixes = mixes;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int chunk)
        {
            int top = chunk * NewChunkRows;
            var rows = BlockProducts.Consecutive(stackalloc int[NewChunkRows], top, part._matrix.Rows);
            var target = panel.Span.Slice(top * Width, rows.Length * Width);
            var entries = ArrayPool<T>.Shared.Rent(Width * NewChunkRows);
            part._matrix.CopyBlock(_pivots, rows, entries.AsSpan(0, _pivots.Length * rows.Length));
            target.Clear();
            Matrices.AddTransposedProduct<T>(entries, inverse, target, (rows.Length, _pivots.Length, Width));
            ArrayPool<T>.Shared.Return(entries);
            for (int p = 0; p < part._panels.Count; p++)
                Matrices.AddProduct<T>(part._panels[p].Span[(top * Width)..], _mixes[(p * Width * Width)..], target, (rows.Length, Width, Width), -1);

            foreach (int row in rows)
                part.Unexplained[row] -= Vectors.Dot<T>(panel.Row(row, Width), panel.Row(row, Width)).To<T>();
        }
    }
}
