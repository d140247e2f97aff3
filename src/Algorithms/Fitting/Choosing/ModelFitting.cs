using Composable.Presets;

namespace Composable;

/// <summary>Fits a model of your own without a declaration. The <c>Fit</c> method of a generated model calls these.</summary>
public static partial class ModelFitting
{
    /// <summary>A Hessian that costs at most this many gradients slows even an easy fit by little, so it is used from the start.</summary>
    private const double CheapHessian = 1;

    /// <summary>Up to this many variables, or this cost in gradients, a dense Hessian saves more than a diagonal does.</summary>
    private const double FewVariables = 100, AffordableHessian = 10;

    /// <summary>The dense matrices of more variables would take over 100 MB.</summary>
    private const int MostDenseVariables = 2000;

    /// <summary>L-BFGS solves an easy problem within this many passes.</summary>
    private const double LeastPatience = 40;

    /// <summary>The second solver measures curvature about this many times. L-BFGS gets as long first, so at most half is lost.</summary>
    private const double Measurements = 4;

    /// <summary>Evenly drawn rows give a rougher Hessian than a linear problem's sketch, and it takes more pairs to mend it.</summary>
    private const int Pairs = 20;

    /// <summary>Minimises a finite sum with the preset that suits its shape. The result says which ran.</summary>
    /// <param name="model">The model.</param>
    /// <param name="start">The first point. It is not changed.</param>
    /// <param name="options">The tolerance, budget, bounds and other settings.</param>
    /// <exception cref="ArgumentException">The model has no rows, or the start is not as long as its dimension.</exception>
    public static SolverResult<T> FitSum<T, TModel>(TModel model, ReadOnlySpan<T> start, SolverOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IFiniteSum<T>, IHessianProducts<T>
    {
        CheckShape(model, start);
        if (model.Rows < 1)
            throw new ArgumentException($"A model needs at least one row to be fitted, but its Rows is {model.Rows}.", nameof(model));

        options ??= new SolverOptions();
        var cost = new ProbeCost(model.Dimension, model.Rows, (model as IRowCost)?.RowCost ?? 0);
        bool isBounded = options.Bounds is not null || model is IL1Penalty<T> { HasL1Penalty: true };
        if (cost.Variables > MostDenseVariables || cost.OfHessian(cost.FewestRows) > CheapHessian)
        {
            return RowDiagonal<T>.Suits(model) ? FitWide(model, start, options, cost)
                : !isBounded && SuitsBatches(cost) ? FitByBatches(model, start, options, cost)
                : FitPatiently(model, start, options, cost);
        }

        var result = isBounded
            ? ProximalNewtonSolver.Minimize(model, start, new(options))
            : SketchedSolver.Minimize(model, start, new(options) { Memory = Pairs });
        return RetryIfFailed(model, start, options, result);
    }

    /// <summary>Minimises a function with the preset that suits its shape. The result says which ran.</summary>
    /// <param name="model">The function.</param>
    /// <param name="start">The first point. It is not changed.</param>
    /// <param name="options">The tolerance, budget, bounds and other settings.</param>
    /// <exception cref="ArgumentException">The start is not as long as the function's dimension.</exception>
    public static SolverResult<T> FitObjective<T, TModel>(TModel model, ReadOnlySpan<T> start, SolverOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IHessianProducts<T>
    {
        CheckShape(model, start);
        return FitPatiently(model, start, options ?? new(), new ProbeCost(model.Dimension, Rows: 0, RowCost: 0));
    }

    /// <summary>Runs L-BFGS, and goes on with measured curvature once it has taken as long as the measuring will.</summary>
    private static SolverResult<T> FitPatiently<T, TModel>(TModel model, ReadOnlySpan<T> start, SolverOptions options, ProbeCost cost)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IObjective<T>
    {
        bool isDense = IsDense(cost);
        bool isMeasured = isDense || MeasuredDiagonal<T>.IsCheap(cost.Rows, cost.Variables);
        if (!isMeasured && model is not ISparseHessian<T>)
            return LbfgsSolver.Minimize(model, start, new(options));

        double measurement = isDense ? cost.OfHessian(cost.FewestRows) : MeasuredDiagonal<T>.FirstCost(cost);
        double patience = isMeasured ? LeastPatience + (Measurements * measurement) : PassesBeforeSparseNewton;
        var result = LbfgsSolver.Minimize(model, start, new(options) { MaxPasses = Cascade.Allot(options, patience) });
        return result.Status == SolverStatus.PassLimit
            ? RetryIfFailed(model, start, options, ThenMeasure(result, model, options, isDense, isMeasured))
            : result;
    }

    private static bool IsDense(ProbeCost cost) =>
        cost.Variables <= FewVariables || (cost.OfHessian(cost.FewestRows) <= AffordableHessian && cost.Variables <= MostDenseVariables);

    private static SolverResult<T> ThenMeasure<T, TModel>(SolverResult<T> result, TModel model, SolverOptions options, bool isDense, bool isMeasured)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IObjective<T> => result.Then(options, StageReason.Slow, rest =>
            isDense ? DenseNewtonSolver.Minimize<T, TModel>(model, result.Point, new(rest))
            : FindFactorableHessian<T>(model, result.Point, rest) is { } pattern
                ? SparseNewtonSolver.Minimize<T, ISparseHessian<T>>((ISparseHessian<T>)model, result.Point, new(rest) { SparsePattern = pattern })
            : isMeasured ? DiagonalLbfgsSolver.Minimize<T, TModel>(model, result.Point, new(rest))
            : LbfgsSolver.Minimize<T, TModel>(model, result.Point, new(rest)));

    /// <summary>Newton's long steps can find a cliff or a pole that L-BFGS passes by, so a run that failed is repeated with that.</summary>
    private static SolverResult<T> RetryIfFailed<T, TModel>(TModel model, ReadOnlySpan<T> start, SolverOptions options, SolverResult<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IObjective<T>
    {
        return result.Status is SolverStatus.Stalled or SolverStatus.Diverged ? Retry(result, model, start.ToArray(), options) : result;

        // Apart, so that only a retry allocates the lambda's captures.
        static SolverResult<T> Retry(SolverResult<T> result, TModel model, T[] start, SolverOptions options) =>
            result.Then(options, StageReason.Failed, rest => LbfgsSolver.Minimize<T, TModel>(model, start, new(rest)));
    }

    private static void CheckShape<T, TModel>(TModel model, ReadOnlySpan<T> start)
        where TModel : IObjective<T>
    {
        if (model is null)
            throw new ArgumentNullException(nameof(model));
        if (model.Dimension == 0 && start.IsEmpty)
            throw new ArgumentException("The model's Dimension is 0 and the start is empty: there is nothing to fit.", nameof(model));
        if (model.Dimension != start.Length)
        {
            throw new ArgumentException(
                $"The start has {start.Length} values, but the model's Dimension is {model.Dimension}.", nameof(start));
        }
    }
}
