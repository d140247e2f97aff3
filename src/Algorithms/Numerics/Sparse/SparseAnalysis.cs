using System.Runtime.CompilerServices;

namespace Composable.Authoring;

/// <summary>
/// The symbolic analysis of a sparse symmetric matrix: an order of elimination that keeps its factor sparse, and what that factor will
/// cost. It takes memory in the matrix's entries alone. Any number of <see cref="SparseFactor"/>s can share it.
/// </summary>
public sealed class SparseAnalysis
{
    private readonly BlockGraph _graph;
    private readonly PanelPlan _plan;
    private readonly int[] _rows = [], _columns = [];
    private PanelLayout? _layout;
    private EntryMap? _entries;

    /// <summary>Analyses a pattern in coordinates. An entry off the diagonal stands for its mirror image too, and repeated entries add up.</summary>
    /// <param name="size">The matrix's rows.</param>
    /// <param name="rows">The row of each entry.</param>
    /// <param name="columns">The column of each entry.</param>
    /// <param name="maxFlops">The search for a good order is given up once <see cref="Flops"/> is sure to pass this.</param>
    /// <param name="interruption">Gives that search up too.</param>
    /// <exception cref="ArgumentException">The lists are not equally long, or an entry lies outside the matrix.</exception>
    public SparseAnalysis(
        int size, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, double maxFlops = double.PositiveInfinity, Interruption interruption = default)
        : this(size, null, [.. rows], [.. columns], maxFlops, interruption)
    {
    }

    /// <summary>Analyses JᵀJ + S, without J's <see cref="SparseJacobian.DenseRows"/>. Either term may be left out.</summary>
    /// <param name="jacobian">The matrix J.</param>
    /// <param name="symmetric">One triangle of S.</param>
    /// <param name="maxFlops">The search for a good order is given up once <see cref="Flops"/> is sure to pass this.</param>
    /// <param name="interruption">Gives that search up too.</param>
    /// <exception cref="ArgumentException">There is neither term, or their sizes differ.</exception>
    /// <exception cref="InsufficientMemoryException">The pattern of JᵀJ does not fit in memory.</exception>
    public SparseAnalysis(
        SparseJacobian? jacobian, SparseRows? symmetric = null, double maxFlops = double.PositiveInfinity, Interruption interruption = default)
        : this(SizeOf(jacobian, symmetric), jacobian?.Pattern, RowsOf(symmetric), symmetric?.ColumnIndices.ToArray() ?? [], maxFlops, interruption)
    {
    }

    private SparseAnalysis(int size, BlockPattern? jacobian, int[] rows, int[] columns, double maxFlops, Interruption interruption)
        : this(size, GraphOf(size, jacobian, rows, columns), maxFlops, interruption) => (Jacobian, _rows, _columns) = (jacobian, rows, columns);

    private SparseAnalysis(int size, BlockGraph graph, double maxFlops, Interruption interruption)
    {
        Size = size;
        _graph = graph;
        _plan = new PanelPlan(graph, new EliminationTree(graph, FillOrdering.Of(graph, Math.Cbrt(3 * maxFlops), interruption)));
    }

    /// <summary>The matrix's rows.</summary>
    public int Size { get; }

    /// <summary>The doubles that a factor takes.</summary>
    public long FactorLength => _plan.Entries + Size;

    /// <summary>The operations in a factorisation, with its overheads counted as those that a matrix product does in the same time.</summary>
    public double Flops => _plan.Cost;

    internal BlockPattern? Jacobian { get; private init; }

    internal bool IsBlockDiagonal { get; private init; }

    internal int EntryCount => _rows.Length;

    // These grow with the factor, so they wait until one is wanted.
    internal PanelLayout Layout => _layout ??= new PanelLayout(_graph, _plan);

    internal EntryMap Entries => _entries ??= new EntryMap(Layout, _rows, _columns);

    /// <summary>Analyses the diagonal blocks of JᵀJ alone, whose factor is a preconditioner.</summary>
    public static SparseAnalysis OfDiagonalBlocks(SparseJacobian jacobian)
    {
        ArgumentNullException.ThrowIfNull(jacobian);
        var graph = new BlockGraph(jacobian.Pattern.Sizes(), new int[jacobian.Pattern.Blocks + 1], []);
        return new(jacobian.Matrix.Columns, graph, double.PositiveInfinity, default) { Jacobian = jacobian.Pattern, IsBlockDiagonal = true };
    }

    private static int SizeOf(SparseJacobian? jacobian, SparseRows? symmetric)
    {
        int size = (jacobian?.Matrix ?? symmetric ?? throw new ArgumentException("There is no matrix to analyse.", nameof(symmetric))).Columns;
        if (symmetric is not null && (symmetric.Rows, symmetric.Columns) != (size, size))
            throw new ArgumentException($"S must be {size} × {size}, but is {symmetric.Rows} × {symmetric.Columns}.", nameof(symmetric));

        return size;
    }

    [MethodImpl(Compile.OutOfLine)]
    private static int[] RowsOf(SparseRows? matrix)
    {
        int[] rows = new int[matrix?.ColumnIndices.Length ?? 0];
        for (int k = 0, row = 0; k < rows.Length; k++)
        {
            while (matrix!.RowStarts[row + 1] <= k)
                row++;

            rows[k] = row;
        }

        return rows;
    }

    [MethodImpl(Compile.OutOfLine)]
    private static BlockGraph GraphOf(int size, BlockPattern? jacobian, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(size);
        if (rows.Length != columns.Length)
            throw new ArgumentException($"There are {rows.Length} rows of entries, but {columns.Length} columns.", nameof(columns));

        for (int k = 0; k < rows.Length; k++)
        {
            if ((uint)rows[k] >= (uint)size || (uint)columns[k] >= (uint)size)
                throw new ArgumentException($"Entry {k} is at ({rows[k]}, {columns[k]}), outside a matrix of {size} × {size}.", nameof(rows));
        }

        return jacobian?.Graph(rows, columns) ?? BlockGraph.OfEntries(size, rows, columns);
    }
}
