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
    /// <param name="mostFlops">The search for a good order is given up once <see cref="Flops"/> is sure to pass this.</param>
    /// <param name="interruption">Gives that search up too.</param>
    /// <exception cref="ArgumentException">The lists are not equally long, or an entry lies outside the matrix.</exception>
    public SparseAnalysis(
        int size, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, double mostFlops = double.PositiveInfinity, Interruption interruption = default)
        : this(size, GraphOf(size, rows, columns), mostFlops, interruption) => (_rows, _columns) = ([.. rows], [.. columns]);

    /// <summary>Analyses JᵀJ, without the Jacobian's <see cref="SparseJacobian.DenseRows"/>.</summary>
    /// <param name="jacobian">The matrix J.</param>
    /// <param name="mostFlops">The search for a good order is given up once <see cref="Flops"/> is sure to pass this.</param>
    /// <param name="interruption">Gives that search up too.</param>
    public SparseAnalysis(SparseJacobian jacobian, double mostFlops = double.PositiveInfinity, Interruption interruption = default)
        : this((jacobian ?? throw new ArgumentNullException(nameof(jacobian))).Matrix.ColumnCount, jacobian.Pattern.Graph(), mostFlops, interruption) =>
        Jacobian = jacobian.Pattern;

    private SparseAnalysis(int size, BlockGraph graph, double mostFlops, Interruption interruption)
    {
        Size = size;
        _graph = graph;
        _plan = new PanelPlan(graph, new EliminationTree(graph, FillOrdering.Of(graph, Math.Cbrt(3 * mostFlops), interruption)));
    }

    /// <summary>The matrix's rows.</summary>
    public int Size { get; }

    /// <summary>The doubles that a factor takes.</summary>
    public long FactorLength => _plan.Entries + Size;

    /// <summary>The operations in a factorisation, with its overheads counted as those that a matrix product does in the same time.</summary>
    public double Flops => _plan.Cost;

    internal BlockPattern? Jacobian { get; }

    internal int EntryCount => _rows.Length;

    // These grow with the factor, so they wait until one is wanted.
    internal PanelLayout Layout => _layout ??= new PanelLayout(_graph, _plan);

    internal EntryMap Entries => _entries ??= new EntryMap(Layout, _rows, _columns);

    [MethodImpl(Compile.OutOfLine)]
    private static BlockGraph GraphOf(int size, ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(size);
        if (rows.Length != columns.Length)
            throw new ArgumentException($"There are {rows.Length} rows of entries, but {columns.Length} columns.", nameof(columns));

        for (int k = 0; k < rows.Length; k++)
        {
            if ((uint)rows[k] >= (uint)size || (uint)columns[k] >= (uint)size)
                throw new ArgumentException($"Entry {k} is at ({rows[k]}, {columns[k]}), outside a matrix of {size} × {size}.", nameof(rows));
        }

        return BlockGraph.OfEntries(size, rows, columns);
    }
}
