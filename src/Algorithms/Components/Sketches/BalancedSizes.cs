namespace Composable;

/// <summary>
/// The default sizes of a variance-reduced quasi-Newton run, chosen so that a batch's work and the metric's balance and
/// threads pay. A heuristic, from none of the papers.
/// </summary>
internal static class BalancedSizes
{
    /// <summary>The columns of a block sketch. With more, the Hessian products cost more than the steps that they save.</summary>
    public const int Columns = 3;

    /// <summary>The multiply-adds for each variable that a step takes beside its batch.</summary>
    private const double StepWork = 100;

    /// <summary>The multiply-adds from which a batch is shared among threads.</summary>
    private const double ThreadedWork = 400_000;

    /// <summary>The data is at least this many batches. Nearer to the whole, a step would save nothing on an exact gradient.</summary>
    private const double LeastBatches = 6;

    /// <summary>The data is at most this many batches. A smaller share is too noisy for steps near Newton's.</summary>
    private const double MostBatches = 256;

    /// <summary>An epoch visits this share of the rows, since a few good steps use up what its anchor can give.</summary>
    private const double EpochShare = 0.25;

    /// <summary>With fewer steps in an epoch, nearly all the time would go to the anchors.</summary>
    private const int LeastSteps = 4;

    /// <summary>A Hessian batch of more rows than this is good enough to be halved when it is drawn at every step.</summary>
    private const int AmpleHessianRows = 1000;

    /// <summary>A batch of sparse rows measures curvature well if it has this many for each variable.</summary>
    private const double AmpleRowsPerVariable = 20;

    /// <summary>In a wide run the data is at most this many batches, so that rare variables are in most of them.</summary>
    private const double WideBatches = 16;

    /// <summary>Such a run's epoch visits up to this share of the rows.</summary>
    private const double WideEpochShare = 0.5;

    /// <summary>Its batch takes at least this many multiply-adds for each variable.</summary>
    private const double WideStepWork = 25;

    /// <summary>The rows of a Hessian batch, for a sketch every <paramref name="period"/> steps.</summary>
    public static int HessianBatch(int batch, int period) =>
        period > 1 ? batch : Strata.WholeRuns(Math.Max(batch / 2, Math.Min(batch, AmpleHessianRows)));

    /// <summary>Chooses the sizes that are given as 0.</summary>
    public static (int Batch, int Epoch) Choose(ProbeCost cost, int batch, int epoch)
    {
        double rows = Math.Max(1, cost.Rows);
        if (batch == 0)
        {
            double balanced = Math.Max(StepWork * cost.Variables, ThreadedWork) / cost.KnownRowCost;
            batch = Strata.WholeRuns((int)Math.Ceiling(Math.Clamp(balanced, rows / MostBatches, rows / LeastBatches)));
        }

        return (batch, epoch > 0 ? epoch : Math.Max(LeastSteps, (int)(EpochShare * rows / batch)));
    }

    /// <summary>Whether a row leaves most variables alone, and a batch has few rows for each.</summary>
    public static bool IsWide(ProbeCost cost) =>
        cost.RowCost < cost.Variables && Choose(cost, batch: 0, epoch: 0).Batch < AmpleRowsPerVariable * cost.Variables;

    /// <summary>The sizes of a wide run. Where a batch costs less than the step's work on all variables, an epoch has fewer steps.</summary>
    public static (int Batch, int Epoch) ChooseWide(ProbeCost cost)
    {
        double batches = Math.Min(WideBatches, cost.Rows * cost.RowCost / (WideStepWork * cost.Variables));
        int batch = Strata.WholeRuns((int)Math.Ceiling(cost.Rows / Math.Max(LeastBatches, batches)));
        return (batch, Math.Max(1, (int)(WideEpochShare * batches)));
    }

    /// <summary>Whether an <see cref="IYieldingSketch"/> is to stay idle. One whose size was set keeps it, and then the run is not wide.</summary>
    public static bool TryGiveWay<T>(ref SolverState<T> state, bool hasOwnSize)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ref var note = ref state.Shared<BatchNote>();
        note.IsWide &= !hasOwnSize;
        return note.IsWide;
    }

    /// <summary>Makes room for a block sketch of this many columns, or of the default number if that is 0.</summary>
    public static void UseSketch<T>(ref SolverState<T> state, int columns, int period = 1)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool isChosenHere = columns == 0 && state.Shared<BatchNote>().IsBalanced;
        state.UseSketch(isChosenHere ? Columns : columns, period);
    }
}
