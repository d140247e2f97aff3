using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Composable.Authoring;

/// <summary>
/// A Cholesky factorisation that stops early: F·Fᵀ, which equals the matrix A in the rows and columns of the pivots P. A component in
/// <see cref="Slot.Deflation"/> gives one to <see cref="SolverState{T}.Share"/> at <see cref="Stage.Initialize"/>, and adds pivots at
/// <see cref="Stage.Prepare"/>. The projection then works on A − F·Fᵀ. It is valid until the run ends.
/// </summary>
/// <typeparam name="T">The number type.</typeparam>
public sealed class LowRankPart<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Width = PanelPivots<T>.Width;

    /// <summary>The rows of F in a chunk of a product with a vector, and of the work on a new panel.</summary>
    private const int ChunkRows = 32, NewChunkRows = 128;

    private readonly IMatrixBlocks<T> _matrix;
    private readonly PanelPivots<T> _choice;

    // F is held in panels of columns, each a row after another, so that it can grow and a block's rows are read in long runs. A panel
    // with fewer pivots than columns is filled up with zeros. F's rows at the pivots are the lower triangle L, with L·Lᵀ = A[P, P].
    private readonly List<Buffer<T>> _panels = [];

    // Where each panel's pivots start, and last their number.
    private readonly List<int> _starts = [0];

    // The inverse of the transpose of each panel's diagonal block of L.
    private readonly List<Buffer<T>> _inverses = [];
    private readonly Buffer<int> _pivots;
    private readonly Buffer<bool> _isPivot;
    private readonly Buffer<T> _diagonal;
    private readonly Buffer<T> _unexplained;
    private Buffer<T> _weights;
    private T[] _scratch = [];

    /// <summary>Makes a part without pivots.</summary>
    /// <param name="state">A run that solves a system.</param>
    /// <param name="matrix">Its matrix.</param>
    /// <exception cref="ArgumentException">The matrix is not square, or not of the run's size.</exception>
    public LowRankPart(ref SolverState<T> state, IMatrixBlocks<T> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix.Rows != state.Rows || matrix.Columns != state.Rows)
            throw new ArgumentException($"The matrix must be {state.Rows} × {state.Rows}, but is {matrix.Rows} × {matrix.Columns}.", nameof(matrix));

        _matrix = matrix;
        _pivots = state.Reserve<int>(state.Rows);
        _isPivot = state.Allocate<bool>(state.Rows);
        _weights = state.Reserve<T>(state.Rows + Width);
        _diagonal = OperatorProbes.Diagonal(ref state, matrix);
        _unexplained = state.Reserve<T>(state.Rows);
        _diagonal.Span.CopyTo(_unexplained);
        _choice = new PanelPivots<T>(ref state, matrix, this);
    }

    /// <summary>The number of pivots.</summary>
    public int Rank => _starts[^1];

    /// <summary>The pivots' coordinates, in the order in which they were taken.</summary>
    public ReadOnlySpan<int> Pivots => _pivots.Span[..Rank];

    /// <summary>The diagonal of A.</summary>
    public ReadOnlySpan<T> Diagonal => _diagonal;

    /// <summary>The diagonal of A − F·Fᵀ.</summary>
    public ReadOnlySpan<T> Unexplained => _unexplained;

    /// <summary>Whether a coordinate is one of the <see cref="Pivots"/>.</summary>
    public bool IsPivot(int coordinate) => _isPivot.Span[coordinate];

    /// <summary>
    /// Makes pivots of candidates, the earlier ones first, and passes over those that the other pivots explain. It takes memory for
    /// some tens of columns at a time, so offer many at once.
    /// </summary>
    /// <param name="state">The run.</param>
    /// <param name="candidates">Coordinates, counted from 0.</param>
    /// <param name="maxPivots">The most to take.</param>
    /// <returns>How many were taken.</returns>
    /// <exception cref="ArgumentOutOfRangeException">A candidate lies outside the matrix.</exception>
    public int Add(ref SolverState<T> state, scoped ReadOnlySpan<int> candidates, int maxPivots = int.MaxValue)
    {
        CheckInside(candidates, nameof(candidates));
        int taken = 0, first = 0;
        while (first < candidates.Length && taken < maxPivots)
        {
            var offered = BlockProducts.Part(candidates, first, PanelPivots<T>.Candidates);
            var pivots = _choice.Choose(offered, Math.Min(Width, maxPivots - taken));
            if (!pivots.IsEmpty)
                AddPanel(ref state, pivots, _choice.Factor);

            // A full panel may have left some that are worth taking.
            first += pivots.Length < Width ? offered.Length : 0;
            taken += pivots.Length;
        }

        return taken;
    }

    /// <summary>Subtracts F·Fᵀ from the upper triangle of the square block at these coordinates.</summary>
    /// <exception cref="ArgumentException">A coordinate lies outside the matrix, or the block is too short.</exception>
    public void SubtractFrom(Span<T> square, ReadOnlySpan<int> coordinates)
    {
        CheckInside(coordinates, nameof(coordinates));
        var gathered = Scratch(Width * coordinates.Length);
        foreach (var panel in _panels)
        {
            Parallelism.For(BlockProducts.Tiles(coordinates.Length, ChunkRows), new Gathering(panel, coordinates, gathered));
            Matrices.AddGram<T>(gathered, square, (Width, coordinates.Length), -1);
        }
    }

    /// <summary>Changes some entries of a residual r as solving the pivots' equations would: by −A[coordinates, P]·A[P, P]⁻¹·r[P].</summary>
    /// <param name="residual">The entries at the coordinates.</param>
    /// <param name="coordinates">Which entries those are.</param>
    /// <param name="atPivots">r[P], which is overwritten.</param>
    /// <exception cref="ArgumentException">A coordinate lies outside the matrix, or a length is wrong.</exception>
    public void Reduce(Span<T> residual, ReadOnlySpan<int> coordinates, Span<T> atPivots)
    {
        CheckInside(coordinates, nameof(coordinates));
        ArgumentOutOfRangeException.ThrowIfNotEqual(residual.Length, coordinates.Length);
        FindWeights(atPivots);
        SubtractPanels(coordinates, residual, _panels.Count);
    }

    /// <summary>Replaces r[P] by A[P, P]⁻¹·r[P], which is the move of the pivots that removes it.</summary>
    /// <exception cref="ArgumentException">The length is not the rank.</exception>
    public void Solve(Span<T> atPivots)
    {
        FindWeights(atPivots);
        for (int p = _panels.Count - 1; p >= 0; p--)
        {
            for (int k = _starts[p]; k < _starts[p + 1]; k++)
            {
                double move = Vectors.Dot<T>(_inverses[p].Row(k - _starts[p], Width), _weights.Row(p, Width));
                atPivots[k] = move.To<T>();
                for (int earlier = 0; earlier < p; earlier++)
                    Vectors.AddScaled<T>(_weights.Row(earlier, Width), -move, _panels[earlier].Row(_pivots[k], Width));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<Vector<T>> Line(Buffer<T> panel, int row) => MemoryMarshal.Cast<T, Vector<T>>(panel.Row(row, Width));

    private void CheckInside(ReadOnlySpan<int> coordinates, string name)
    {
        if (coordinates.IndexOfAnyExceptInRange(0, _isPivot.Length - 1) is >= 0 and var bad)
            throw new ArgumentOutOfRangeException(name, $"The coordinates run from 0 to below {_isPivot.Length}, but one is {coordinates[bad]}.");
    }

    /// <summary>Adds the panel (A − F·Fᵀ)[:, pivots]·R⁻¹, given the factor R of the pivots' block of A − F·Fᵀ.</summary>
    private void AddPanel(ref SolverState<T> state, scoped ReadOnlySpan<int> pivots, scoped ReadOnlySpan<T> factor)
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
        if (_weights.Length < _panels.Count * Width)
            _weights = state.Reserve<T>(2L * _panels.Count * Width);

        pivots.CopyTo(_pivots.Span[Rank..]);
        _starts.Add(Rank + pivots.Length);
        state.CountRows(pivots.Length);
        foreach (int pivot in pivots)
        {
            _isPivot[pivot] = true;
            _unexplained[pivot] = T.Zero;
        }
    }

    /// <summary>Finds w = L⁻¹·r[P], and overwrites r[P]. Removing it would change all residuals by −F·w.</summary>
    private void FindWeights(Span<T> atPivots)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(atPivots.Length, Rank);
        _weights.Span[..(_panels.Count * Width)].Clear();
        for (int p = 0; p < _panels.Count; p++)
        {
            var range = _starts[p].._starts[p + 1];
            var part = atPivots[range];
            SubtractPanels(Pivots[range], part, p);
            Matrices.AddProduct<T>(part, _inverses[p], _weights.Row(p, Width), (1, part.Length, Width));
        }
    }

    /// <summary>Subtracts F·w from the residual at these coordinates, for the first few panels.</summary>
    private void SubtractPanels(ReadOnlySpan<int> coordinates, Span<T> residual, int panels) =>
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
                part._unexplained[row] -= Vectors.Dot<T>(panel.Row(row, Width), panel.Row(row, Width)).To<T>();
        }
    }
}
