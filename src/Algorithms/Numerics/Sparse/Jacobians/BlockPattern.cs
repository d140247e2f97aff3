using System.Runtime.CompilerServices;

namespace Composable.Kernels;

/// <summary>
/// The dense pieces of a sparse matrix. Consecutive rows with the same columns are a group, and consecutive columns that occur in the same
/// rows are a block. A camera and a point are thus found from their sightings alone.
/// </summary>
internal sealed class BlockPattern
{
    /// <summary>A row is dense with more entries than this, and than this many times the root of the columns. Its clique would cost most.</summary>
    private const int LeastDenseWidth = 200, DenseWidth = 2;

    /// <summary>Each dense row costs one more conjugate-gradient step, so no more than these are set aside.</summary>
    private const int MostDenseRows = 32;

    private readonly int[] _blockOf;

    [MethodImpl(Compile.OutOfLine)]
    public BlockPattern(SparseRows matrix)
    {
        Groups = FindGroups(matrix);
        _blockOf = FindBlocks(matrix, Groups, out int[] firsts, out int[] useStarts);
        var pieces = GC.AllocateUninitializedArray<Piece>(useStarts[^1]);
        var uses = GC.AllocateUninitializedArray<Use>(pieces.Length);
        var columns = matrix.ColumnIndices;
        int count = 0, threshold = WidestSparseRow(matrix.Columns);
        double sparseFlops = 0, denseFlops = 0;
        for (int g = 0; g < Groups.Length - 1; g++)
        {
            ref var group = ref Groups[g];
            group.FirstPiece = count;
            for (int entry = group.Entry; entry < group.Entry + group.Width;)
            {
                int block = _blockOf[columns[entry]], size = firsts[block + 1] - firsts[block];
                pieces[count++] = new Piece(block, size);
                uses[useStarts[block + 1]++] = new Use(g, entry);
                entry += size;
            }

            int rows = Groups[g + 1].Row - group.Row;
            DenseRows += group.Width > threshold ? rows : 0;
            (group.Width > threshold ? ref denseFlops : ref sparseFlops) += (double)rows * group.Width * group.Width;
        }

        Groups[^1].FirstPiece = count;
        (Firsts, UseStarts, Pieces, Uses) = (firsts, useStarts, pieces, uses);
        DenseRows = DenseRows <= MostDenseRows ? DenseRows : 0;
        MostWidth = DenseRows > 0 ? threshold : int.MaxValue;
        NormalFlops = sparseFlops + (DenseRows > 0 ? 0 : denseFlops);
    }

    /// <summary>The groups, and one more that marks their end.</summary>
    public Group[] Groups { get; }

    /// <summary>The first column of each block, and then the number of columns.</summary>
    public int[] Firsts { get; }

    /// <summary>The blocks of each group.</summary>
    public Piece[] Pieces { get; }

    /// <summary>The groups of each block.</summary>
    public Use[] Uses { get; }

    /// <summary>Where each block's uses start, and then their number.</summary>
    public int[] UseStarts { get; }

    public int Blocks => Firsts.Length - 1;

    public int DenseRows { get; }

    /// <summary>A group that is wider is set aside.</summary>
    public int MostWidth { get; }

    /// <summary>A row with more entries counts as dense.</summary>
    public static int WidestSparseRow(int columns) => (int)Math.Max(LeastDenseWidth, DenseWidth * Math.Sqrt(columns));

    public double NormalFlops { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Use> UsesOf(int block) => Uses.AsSpan(UseStarts[block], UseStarts[block + 1] - UseStarts[block]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Piece> PiecesOf(int group) =>
        Pieces.AsSpan(Groups[group].FirstPiece, Groups[group + 1].FirstPiece - Groups[group].FirstPiece);

    /// <summary>The columns in each block.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public int[] Sizes()
    {
        int[] sizes = new int[Blocks];
        for (int block = 0; block < sizes.Length; block++)
            sizes[block] = Firsts[block + 1] - Firsts[block];

        return sizes;
    }

    /// <summary>The graph of JᵀJ and some further entries.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public BlockGraph Graph(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns)
    {
        var graph = new BlockGraph.Builder(Blocks, Uses.Length);
        var further = rows.IsEmpty ? null : BlockGraph.OfVariables(_blockOf.Length, rows, columns);
        for (int block = 0; block < Blocks; block++)
        {
            for (int j = Firsts[block]; further is not null && j < Firsts[block + 1]; j++)
            {
                foreach (int other in further.Around(j))
                    graph.Link(_blockOf[other]);
            }

            foreach (var use in UsesOf(block))
            {
                if (Groups[use.Group].Width > MostWidth)
                    continue;

                foreach (var piece in PiecesOf(use.Group))
                    graph.Link(piece.Block);
            }

            graph.EndNode();
        }

        return graph.Finish(Sizes());
    }

    [MethodImpl(Compile.OutOfLine)]
    private static Group[] FindGroups(SparseRows matrix)
    {
        ReadOnlySpan<int> starts = matrix.RowStarts, columns = matrix.ColumnIndices;
        using var room = new Borrowed<int>(starts.Length);
        var firstRows = room.Span;
        int count = 0;
        for (int row = 0; row < matrix.Rows; row++)
        {
            int start = starts[row], width = starts[row + 1] - start;
            bool isSame = row > 0 && start - starts[row - 1] == width;
            for (int k = start + width - 1; isSame && k >= start; k--)
                isSame = columns[k] == columns[k - width];

            if (!isSame)
                firstRows[count++] = row;
        }

        var groups = GC.AllocateUninitializedArray<Group>(count + 1);
        for (int g = 0; g < count; g++)
            groups[g] = new Group { Row = firstRows[g], Entry = starts[firstRows[g]], Width = starts[firstRows[g] + 1] - starts[firstRows[g]] };

        groups[count] = new Group { Row = matrix.Rows, Entry = columns.Length };
        return groups;
    }

    /// <summary>Gives each column's block. The starts of the uses are one place late, so that listing the uses puts them right.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private static int[] FindBlocks(SparseRows matrix, Group[] groups, out int[] firsts, out int[] useStarts)
    {
        // A block ends wherever a row's run of consecutive columns starts or ends. The changes in the count of rows are summed below.
        int size = matrix.Columns;
        int[] changes = new int[size + 1];
        bool[] isCut = new bool[size + 1];
        foreach (var group in groups)
        {
            var columns = matrix.ColumnIndices.Slice(group.Entry, group.Width);
            for (int k = 0; k < columns.Length;)
            {
                int first = columns[k++], end = first + 1;
                for (; k < columns.Length && columns[k] == end; k++)
                    end++;

                (isCut[first], isCut[end]) = (true, true);
                changes[first]++;
                changes[end]--;
            }
        }

        int blocks = 0;
        for (int j = 0, length = 0, rows = 0; j < size; j++, length++)
        {
            rows += changes[j];
            isCut[j] |= rows == 0 || length == BlockGraph.LargestBlock;
            (blocks, length) = isCut[j] ? (blocks + 1, 0) : (blocks, length);
        }

        (firsts, useStarts) = (new int[blocks + 1], new int[blocks + 2]);
        for (int j = 0, block = -1, rows = 0; j < size; j++)
        {
            rows += changes[j];
            if (isCut[j])
            {
                firsts[++block] = j;
                useStarts[block + 2] = useStarts[block + 1] + rows;
            }

            changes[j] = block;
        }

        firsts[blocks] = size;
        return changes;
    }

    /// <summary>Its first row, that row's first entry and length, and its first piece.</summary>
    public struct Group
    {
        public int Row, Entry, Width, FirstPiece;
    }

    public readonly record struct Piece(int Block, int Size);

    /// <summary>A group that has a block, and the block's first entry in the group's first row.</summary>
    public readonly record struct Use(int Group, int Entry);
}
