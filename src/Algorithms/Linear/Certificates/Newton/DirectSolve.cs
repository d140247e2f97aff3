namespace Composable;

/// <summary>The cheaper of the two direct solves of a <see cref="NewtonSystem{T}"/>, and what it costs.</summary>
/// <param name="Work">Its cost in multiply-adds of a dense sweep, or infinity if neither fits its cap on memory.</param>
/// <param name="Passes">The passes over the data that take as long.</param>
/// <param name="IsByRows">Whether it is <see cref="RowSpaceInverse{T}"/> and not <see cref="GramInverse{T}"/>.</param>
internal readonly record struct DirectSolve(double Work, double Passes, bool IsByRows)
{
    /// <summary>The most variables whose Hessian is written out, which takes 512 MB.</summary>
    private const double MostVariables = 8000;

    /// <summary>The most numbers in a QR factor, which takes 128 MB. It is not blocked, so it slows down beyond the cache.</summary>
    private const double MostCells = 16e6;

    /// <summary>The relative speeds of a matrix product, a dense sweep and a sparse one are about 4, 1 and 1/4.</summary>
    private const double SpeedRatio = 4;

    /// <summary>What a row's loss and bookkeeping cost for each output.</summary>
    private const double WorkPerRow = 100;

    /// <summary>A direct solve of no more than this much work, which is a millisecond's, is not worth avoiding.</summary>
    private const double CheapWork = 5e6;

    public bool IsPossible => double.IsFinite(Work);

    public bool IsCheap => Work <= CheapWork;

    public static DirectSolve Of(SumShape shape, double entries)
    {
        double rows = shape.Rows, size = shape.Dimension, equations = rows * shape.Outputs;
        bool isSparse = Storage.DenseEntriesPerSparse * entries < rows * shape.Columns;
        double pass = shape.Outputs * ((2 * entries * (isSparse ? SpeedRatio : 1)) + (WorkPerRow * rows));

        double products = entries * (entries / rows) * shape.Outputs * shape.Outputs / 2;
        double byGram = (products * (isSparse ? SpeedRatio : 1 / SpeedRatio)) + (size * size * size / 6 / SpeedRatio);

        // A Householder QR takes size·equations² multiply-adds, and renewing the norms for its pivots half as many again.
        double byRows = 1.5 * size * equations * equations;

        // Beyond the rank, each variable may be a weak direction, which costs a pass of its own.
        byGram += Math.Max(0, size - equations) * pass;
        byGram = size <= MostVariables ? byGram : double.PositiveInfinity;
        byRows = equations < size && equations * (size + equations) <= MostCells ? byRows : double.PositiveInfinity;
        double work = pass + Math.Min(byGram, byRows);
        return new DirectSolve(work, work / pass, byRows < byGram);
    }

    public INewtonInverse<T> Create<T>(NewtonSystem<T> system)
        where T : unmanaged, IFloatingPointIeee754<T> => IsByRows ? new RowSpaceInverse<T>(system) : new GramInverse<T>(system);
}
