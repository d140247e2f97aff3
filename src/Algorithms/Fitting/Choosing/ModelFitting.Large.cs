using Composable.Presets;

namespace Composable;

// The choice for a sum with too many variables for a cheap Hessian, where its shape shows a better start than plain L-BFGS.
// A first stage is limited by its steps, so that it is never cut short while it confirms its result.
public static partial class ModelFitting
{
    /// <summary>Block BFGS wins once the rows make this many of its batches, and there are this many rows for each variable.</summary>
    private const double LeastBatches = 32, LeastRowsPerVariable = 32;

    /// <summary>Where block BFGS suits a model, it converges within half as many epochs.</summary>
    private const long EpochsOfBatches = 60;

    /// <summary>With many rows for each variable a factor fills in, and finding that out costs as much as this many steps.</summary>
    private const long StepsBeforeFilledNewton = 200;

    private static bool SuitsBatches(ProbeCost cost) =>
        cost.Rows >= LeastBatches * BalancedSizes.Choose(cost, batch: 0, epoch: 0).Batch && cost.Rows >= LeastRowsPerVariable * cost.Variables;

    /// <summary>Many dense rows: block BFGS learns their curvature from small batches. If that falls short, exact gradients finish.</summary>
    private static SolverResult<T> FitByBatches<T, TModel>(TModel model, ReadOnlySpan<T> start, SolverOptions options, ProbeCost cost)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IFiniteSum<T>, IHessianProducts<T>
    {
        var result = BlockPrevSolver.Minimize(model, start, new(WithSteps(options, EpochsOfBatches * BalancedSizes.Choose(cost, 0, 0).Epoch)));
        if (result.Status is SolverStatus.Converged or SolverStatus.InvalidStart)
            return result;

        var reason = result.Status is SolverStatus.Stalled or SolverStatus.Diverged ? StageReason.Failed : StageReason.Slow;
        return RetryIfFailed(model, start, options, result.Then(options, reason, rest => IsDense(cost)
            ? DenseNewtonSolver.Minimize<T, TModel>(model, result.Point, new(rest))
            : DiagonalLbfgsSolver.Minimize<T, TModel>(model, result.Point, new(rest))));
    }

    /// <summary>
    /// Rows that each use a few variables: their diagonal removes what makes L-BFGS slow, and then batches add little. If the variables
    /// are still coupled too tightly, Newton's method goes on where it is affordable, unless the run is near its end.
    /// </summary>
    private static SolverResult<T> FitWide<T, TModel>(TModel model, ReadOnlySpan<T> start, SolverOptions options, ProbeCost cost)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IObjective<T>
    {
        double steps = IsDense(cost) ? LeastPatience
            : MeasuredDiagonal<T>.IsCheap(cost.Rows, cost.Variables) ? StepsBeforeFilledNewton
            : PassesBeforeSparseNewton;
        var watch = new ProgressWatch((long)steps);
        var result = DiagonalLbfgsSolver.Minimize(model, start, new(watch.Watching(WithSteps(options, (long)steps))));
        if (result.Status == SolverStatus.IterationLimit && steps == StepsBeforeFilledNewton && watch.EndsWithin<T>(steps))
        {
            result = result.Then(options, StageReason.Slow, rest =>
                DiagonalLbfgsSolver.Minimize<T, TModel>(model, result.Point, new(WithSteps(rest, 2 * StepsBeforeFilledNewton))));
        }

        if (result.Status == SolverStatus.IterationLimit)
            result = ThenMeasure(result, model, options, IsDense(cost), isMeasured: true);

        return RetryIfFailed(model, start, options, result);
    }

    private static SolverOptions WithSteps(SolverOptions options, long steps) =>
        options with { MaxIterations = Math.Min(steps, options.MaxIterations ?? steps) };
}
