namespace Composable;

/// <summary>
/// Blocks of coordinates that come back: each epoch goes through one of a few partitions. Coordinates that the matrix couples strongly
/// tend to share a block, which on kernel matrices takes a half or a third of the passes that random blocks do. A heuristic.
/// </summary>
[Component(Slot.Sketch, typeof(PartitionSketch<>), "partitions into blocks of related coordinates", Tasks = SolverTasks.Solve)]
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class PartitionSketchAttribute : Attribute
{
    /// <summary>The most coordinates in a block. By default a few times √n at first, and more if the residual falls slowly.</summary>
    [Setting(0, AtLeast = 1, Option = "SketchSize")]
    public int Size { get; set; }
}

/// <summary>The component behind <see cref="PartitionSketchAttribute"/>.</summary>
[Requires(typeof(IBlockProjection<>), "nothing else keeps the factors of blocks")]
public struct PartitionSketch<T>(int size) : IPartitionSketch
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Enough for systems on which a direct solve would long have been faster.</summary>
    private const double DefaultPasses = 2000;

    private Bisection<T> _bisection = null!;
    private Buffer<int> _orders;
    private int _rows;
    private int _blocks;
    private int _drawn;
    private int _partition;

    /// <inheritdoc/>
    public int Round { readonly get; private set; }

    /// <inheritdoc/>
    public readonly int BlockCount => BlockPlan.MostPartitions * _blocks;

    /// <inheritdoc/>
    public readonly int BlockSize => BlockProducts.Tiles(_rows, _blocks);

    /// <inheritdoc/>
    public int BlockIndex { readonly get; private set; }

    /// <inheritdoc/>
    public readonly ReadOnlySpan<int> Coordinates => Members(BlockIndex % _blocks, (BlockIndex % _blocks) + 1);

    /// <summary>Makes room for the partitions.</summary>
    [Hook(Stage.Initialize)]
    public void Initialize<TMatrix>(ref SolverState<T> state, ref TMatrix matrix)
        where TMatrix : ILinearOperator<T>
    {
        _bisection = new Bisection<T>(ref state, OperatorProbes.SquareBlocks(ref state, ref matrix));
        _rows = state.Rows;
        _orders = state.Reserve<int>((long)BlockPlan.MostPartitions * _rows);
        state.UseEpochs(1, DefaultPasses);
    }

    /// <summary>Draws a new partition if the <see cref="BlockNote"/> asks for one, or else turns to the next.</summary>
    [Hook(Stage.Prepare)]
    public void Prepare(ref SolverState<T> state)
    {
        var note = state.Shared<BlockNote>();
        int wanted = size > 0 ? size : note.BlockSize > 0 ? note.BlockSize : (int)Math.Sqrt(_rows);
        int blocks = BlockProducts.Tiles(_rows, Math.Min(_rows, wanted));
        if (blocks != _blocks)
        {
            _blocks = blocks;
            _drawn = 0;
            Round++;
            state.UseEpochs(blocks, DefaultPasses);
        }

        if (_drawn >= (note.Partitions > 0 ? Math.Min(note.Partitions, BlockPlan.MostPartitions) : BlockPlan.FirstPartitions))
        {
            _partition = (_partition + 1) % _drawn;
            return;
        }

        _partition = _drawn;
        _drawn++;
        BlockProducts.Consecutive(Members(0, blocks), 0, _rows);
        Divide(ref state.Random, 0, blocks);
    }

    /// <summary>Takes the partition's next block.</summary>
    [Hook(Stage.Sketch)]
    public bool Sketch(ref SolverState<T> state)
    {
        BlockIndex = (_partition * _blocks) + state.StepsInEpoch - 1;
        return true;
    }

    private readonly Span<int> Members(int firstBlock, int endBlock) =>
        _orders.Row(_partition, _rows)[Parallelism.Boundary(_rows, firstBlock, _blocks)..Parallelism.Boundary(_rows, endBlock, _blocks)];

    private readonly void Divide(ref RandomSource random, int firstBlock, int endBlock)
    {
        if (endBlock - firstBlock == 1)
            return;

        int middle = (firstBlock + endBlock) / 2;
        _bisection.Cut(ref random, Members(firstBlock, endBlock), Members(firstBlock, middle).Length);
        Divide(ref random, firstBlock, middle);
        Divide(ref random, middle, endBlock);
    }
}
