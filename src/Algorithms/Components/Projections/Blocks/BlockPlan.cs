namespace Composable;

/// <summary>
/// The sizes of a run on a dense matrix, which the projection asks of the sketch and the deflation. They start where making
/// the factors costs a few passes, and grow when that promises to save more passes than it costs. A heuristic, which counts operations and
/// reads no clock, so that a seed fixes the run. All costs are in passes.
/// </summary>
internal struct BlockPlan
{
    /// <summary>The partitions that take turns, at first and at most. One alone never mends what its own borders cut.</summary>
    public const int FirstPartitions = 2, MostPartitions = 6;

    /// <summary>The operations of a matrix product that take as long as fetching an entry from memory, and as computing one.</summary>
    private const double StoredEntryCost = 12, ComputedEntryCost = 100;

    /// <summary>The same for gathering a partition's scattered entries, for each row of the matrix and column of a block.</summary>
    private const double GatherCost = 500;

    /// <summary>What the arithmetic of the first factors may cost.</summary>
    private const double FirstCost = 3.5;

    /// <summary>The rank of the low-rank part, as a multiple of a block's size. From 0.6 to 1 the time hardly changes.</summary>
    private const double RankPerSize = 0.75;

    /// <summary>On kernel matrices the passes fall about as this power of the size.</summary>
    private const double SizePower = 0.75;

    /// <summary>The factors' share of the matrix's memory. With the momentum and the vectors, a run stays within a quarter.</summary>
    private const double MemoryShare = 0.19;

    /// <summary>The factors of a small matrix may take this many bytes, whatever their share.</summary>
    private const double LeastBytes = 1 << 20;

    /// <summary>A size grows by at least the first of these, and those that are tried are the second apart.</summary>
    private const double LeastGrowth = 1.4, Spacing = 1.2;

    /// <summary>The first epochs with new factors gain far more than later ones, so fewer than this do not show what a change has done.</summary>
    private const int EpochsPerChoice = 4;

    /// <summary>A rate near 0 from few epochs may be chance, so the epochs that remain are put at no more than this many times those.</summary>
    private const double MostForesight = 50;

    /// <summary>A plateau may end by itself, so a change waits until the run has gone on for this share of what the change costs.</summary>
    private const double Patience = 0.25;

    private readonly int _rows;
    private readonly double _passCost;
    private int _epochs;

    // The last two of the epochs 1, 8, 16, 32 and so on. A rate is measured from the earlier, since it falls as a run goes on, and a shorter
    // stretch may lie wholly on a plateau.
    private (int Epoch, double Gain, double Excess) _earlier;
    private (int Epoch, double Gain, double Excess) _later;

    /// <param name="rows">The rows of the matrix.</param>
    /// <param name="isComputed">Whether its entries are computed.</param>
    /// <param name="entryBytes">The size of a number.</param>
    /// <param name="mostBytes">What the caller lets the factors take.</param>
    public BlockPlan(int rows, bool isComputed, int entryBytes, double mostBytes)
    {
        _rows = rows;
        _passCost = (isComputed ? ComputedEntryCost : StoredEntryCost) * rows * rows;
        double room = Math.Min(mostBytes, Math.Max(LeastBytes, MemoryShare * rows * rows * entryBytes)) / entryBytes;

        // The low-rank part and the triangles of floats take linear·size numbers, and the block that is being factored size².
        double linear = rows * (RankPerSize + (0.5 * MostPartitions * sizeof(float) / entryBytes));
        MostSize = (int)Math.Clamp((Math.Sqrt((linear * linear) + (4 * room)) - linear) / 2, 1, rows);
        Size = (int)Math.Clamp(Math.Sqrt(FirstCost / (RankCost(1) + (FirstPartitions * FactorCost(1)))), 1, MostSize);
        Partitions = FirstPartitions;
    }

    /// <summary>The most coordinates in a block.</summary>
    public int Size { readonly get; private set; }

    /// <summary>The size that memory allows.</summary>
    public int MostSize { get; }

    public int Partitions { readonly get; private set; }

    /// <summary>The rank of the low-rank part.</summary>
    public readonly int Rank => (int)(RankPerSize * Size);

    public readonly BlockNote Note => new() { BlockSize = Size, Partitions = Partitions, Rank = Rank };

    /// <summary>Takes note of an epoch, and changes to the sizes with which the rest of the run should cost least.</summary>
    /// <param name="gain">The energy of its correction, which falls as the squared error does.</param>
    /// <param name="excess">The residual over the tolerance.</param>
    public void Observe(double gain, double excess)
    {
        _epochs++;
        if (_epochs == 1 || (int.IsPow2(_epochs) && _epochs > EpochsPerChoice))
            (_earlier, _later) = (_epochs == 1 ? (_epochs, gain, excess) : _later, (_epochs, gain, excess));
        if (_epochs % EpochsPerChoice != 0)
            return;

        // Either measure has plateaus that the other lacks.
        double rate = Math.Max(0.5 * Math.Log(_earlier.Gain / gain), Math.Log(_earlier.Excess / excess)) / (_epochs - _earlier.Epoch);
        double remaining = Math.Min(MostForesight * _epochs, rate > 0 ? Math.Log(excess) / rate : double.PositiveInfinity);
        var (size, partitions) = Cheapest(remaining);
        if (_epochs < Patience * ChangeCost(size, partitions))
            return;

        _epochs = size == Size ? _epochs : 0;
        Size = size;

        // The residual often pauses until a few eigenvalues have been found. Partitions come one at a time, so little is lost to that.
        Partitions = Math.Min(partitions, Partitions + 1);
    }

    /// <summary>The passes of a run, up to a common factor. Four partitions take about three quarters of those that two do.</summary>
    private static double Effort(int size, int partitions) => (1 + (2.0 / partitions)) / Math.Pow(size, SizePower);

    private readonly (int Size, int Partitions) Cheapest(double remaining)
    {
        var best = (Size, Partitions);
        double least = remaining, scale = remaining / Effort(Size, Partitions);
        for (int size = Size; size <= MostSize; size = Larger(size))
        {
            for (int partitions = Partitions; partitions <= MostPartitions; partitions++)
            {
                double cost = ChangeCost(size, partitions) + (scale * Effort(size, partitions));
                if (cost < least)
                    (best, least) = ((size, partitions), cost);
            }
        }

        return best;
    }

    private readonly int Larger(int size) =>
        size == Size || size == MostSize ? (int)(LeastGrowth * size) + 1 : Math.Min(MostSize, (int)(Spacing * size) + 1);

    /// <summary>The low-rank part is only added to, and so are the partitions while their size stays.</summary>
    private readonly double ChangeCost(int size, int partitions) => RankCost(size) - RankCost(Size)
        + ((partitions - (size == Size ? Partitions : 0)) * (FactorCost(size) + (GatherCost * _rows * size / _passCost)));

    private readonly double RankCost(double size) => _rows * Math.Pow(RankPerSize * size, 2) / _passCost;

    /// <summary>The cost of subtracting the low-rank part from a partition's blocks, and of factoring them.</summary>
    private readonly double FactorCost(double size) => _rows * size * size * (RankPerSize + (1.0 / 3)) / _passCost;
}
