namespace Composable;

/// <summary>
/// The default sizes of a variance-reduced quasi-Newton run, chosen so that a batch's work and the metric's balance and
/// threads pay. A heuristic, from none of the papers.
/// </summary>
internal static class BalancedSizes
{
    /// <summary>The columns of a block sketch. With more, the Hessian products cost more than the steps that they save.</summary>
    private const int Columns = 3;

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

    /// <summary>The rows of a Hessian batch, for a sketch every <paramref name="period"/> steps.</summary>
    public static int HessianBatch(int batch, int period) =>
        period > 1 ? batch : Strata.WholeRuns(Math.Max(batch / 2, Math.Min(batch, AmpleHessianRows)));

    /// <summary>Chooses the sizes that are given as 0.</summary>
    public static (int Batch, int Epoch) Choose<T, TObjective>(ref SolverState<T> state, ref TObjective objective, int batch, int epoch)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TObjective : IFiniteSum<T>
    {
        double rows = Math.Max(1, objective.Rows);
        if (batch == 0)
        {
            double rowCost = ProbeCost.RowCostOf(ref state, ref objective);
            double balanced = Math.Max(StepWork * state.Dimension, ThreadedWork) / rowCost;
            batch = Strata.WholeRuns((int)Math.Ceiling(Math.Clamp(balanced, rows / MostBatches, rows / LeastBatches)));
        }

        return (batch, epoch > 0 ? epoch : Math.Max(LeastSteps, (int)(EpochShare * rows / batch)));
    }

    /// <summary>Makes room for a block sketch of this many columns, or of the default number if that is 0.</summary>
    public static void UseSketch<T>(ref SolverState<T> state, int columns, int period = 1)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        bool isChosenHere = columns == 0 && state.Shared<BatchNote>().IsBalanced;
        state.UseSketch(isChosenHere ? Columns : columns, period);
    }
}
