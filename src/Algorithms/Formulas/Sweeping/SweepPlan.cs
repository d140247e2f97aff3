namespace Composable.Authoring;

/// <summary>How a sweep is cut up. It depends on the shape alone, so the bits do not depend on the threads.</summary>
internal readonly struct SweepPlan
{
    /// <summary>The multiply-adds that repay handing a chunk to another thread: a few microseconds.</summary>
    public const double LeastWork = 20_000;

    /// <summary>A part of an objective must have this many times the work that it repeats, which one thread then hardly notices.</summary>
    public const int WorkPerRepeat = 32;

    /// <summary>A chunk clears and adds a vector of sums of its own. Its rows must cost this many times as much.</summary>
    private const int WorkPerSum = 64;

    /// <summary>A second chunk, and lanes, save so much that they pay long before that.</summary>
    private const int WorkPerFirstSum = 4;

    private const int MostChunks = 64;

    /// <summary>Up to this many variables the lanes' sums and the data in their columns stay in the nearest caches.</summary>
    private const int MostLaneVariables = 2048;

    public SweepPlan(KernelShape shape, int rows)
    {
        Rows = rows;
        Work = rows * shape.RowCost;
        double sumCost = (double)WorkPerFirstSum * shape.Dimension;

        // With more variables, a row that touches them all does better with vectors along its own loops.
        bool suitsLanes = shape.Dimension <= MostLaneVariables || (shape.RowCost < shape.Dimension && Work >= sumCost);
        HasLanes = shape.HasLanes && suitsLanes && rows >= Vector<double>.Count && Vector.IsHardwareAccelerated;
        int least = Work >= 2 * Math.Max(LeastWork, sumCost) && rows >= 2 * Unit ? 2 : 1;
        Chunks = shape.IsSerial ? 1 : Math.Max(least, ChunksOf(Work, shape.Dimension, most: rows / Unit));
    }

    public int Rows { get; }

    public double Work { get; }

    public bool HasLanes { get; }

    /// <summary>A power of two, which most numbers of cores divide.</summary>
    public int Chunks { get; }

    private int Unit => HasLanes ? Vector<double>.Count : 1;

    /// <summary>The power of two of chunks that some work repays.</summary>
    public static int ChunksOf(double work, int dimension, double most)
    {
        double affordable = Math.Min(work / Math.Max(LeastWork, (double)WorkPerSum * dimension), most);
        return 1 << BitOperations.Log2((uint)Math.Clamp(affordable, 1, MostChunks));
    }

    /// <summary>The position of a chunk's first row. Only the last chunk ends within a vector.</summary>
    public int Boundary(int chunk)
    {
        // A kernel may take two vectors of rows at a time.
        int unit = HasLanes && Rows / Chunks >= 2 * Unit ? 2 * Unit : Unit;
        return chunk == Chunks ? Rows : Parallelism.Boundary(Rows / unit, chunk, Chunks) * unit;
    }
}
