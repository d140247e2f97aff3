using Composable.Presets;

namespace Composable;

public static partial class ModelFitting
{
    /// <summary>Up to this n·d², a QR factorisation takes under a second, and is used because it is more accurate.</summary>
    private const double AffordableQr = 2e9;

    /// <summary>Each trial of the damping costs d³ operations, which is over a second beyond this many variables.</summary>
    private const int MostFactoredVariables = 600;

    /// <summary>Conjugate gradients solve a well-conditioned problem within this many passes.</summary>
    private const double PassesBeforeQr = 1000;

    /// <summary>The first radius of a second attempt, whose short steps follow the slope down from the start.</summary>
    private const double CautiousRadius = 0.01;

    /// <summary>Minimises a mean of squared residuals with the preset that suits its shape. The result says which ran.</summary>
    /// <param name="model">The model.</param>
    /// <param name="start">The first point. It is not changed.</param>
    /// <param name="options">The tolerance, budget, bounds and other settings.</param>
    /// <exception cref="ArgumentException">The model has no rows, or the start is not as long as its dimension.</exception>
    public static SolverResult<T> FitLeastSquares<T, TModel>(TModel model, ReadOnlySpan<T> start, SolverOptions? options = null)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IResiduals<T>, IJacobianProducts<T>
    {
        CheckShape(model, start);
        int rows = ResidualCount<T, TModel>(model), size = start.Length;
        if (rows < 1)
            throw new ArgumentException($"A model needs at least one row to be fitted, but its Rows is {rows}.", nameof(model));

        if (size > FewVariables)
        {
            options ??= new();
            bool affordsQr = size <= MostFactoredVariables && (double)rows * size * size <= AffordableQr;
            return TryFitSparsely(model, start, options, affordsQr)
                ?? (affordsQr ? FinishByQr(model, start, options) : GaussNewtonCgSolver.Minimize(model, start, new(options)));
        }

        var own = options is null ? LevenbergMarquardtSolver.Options.Default : options as LevenbergMarquardtSolver.Options ?? new(options);
        var first = LevenbergMarquardtSolver.Minimize(model, start, own);
        return IsDoubtful(first) ? RetryCautiously(first, model, start.ToArray(), own) : first;
    }

    /// <summary>Conjugate gradients take the many early steps cheaply, and a few factorisations then supply the last digits.</summary>
    private static SolverResult<T> FinishByQr<T, TModel>(TModel model, ReadOnlySpan<T> start, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IResiduals<T>, IJacobianProducts<T>
    {
        var result = GaussNewtonCgSolver.Minimize(model, start, new(options) { MaxPasses = Cascade.Allot(options, PassesBeforeQr) });
        return result.Status is SolverStatus.Diverged or SolverStatus.InvalidStart
            ? result
            : result.Then(options, StageReason.Refinement, rest => LevenbergMarquardtSolver.Minimize<T, TModel>(model, result.Point, new(rest)));
    }

    private static int ResidualCount<T, TModel>(TModel model)
        where TModel : IResiduals<T> => model.ResidualCount;

    /// <summary>A long early step can land on a pole, or on a plateau where a variable has lost its effect.</summary>
    private static bool IsDoubtful<T>(SolverResult<T> result)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        result.Status is SolverStatus.Stalled or SolverStatus.Diverged || result.Cause == StopCause.Undetermined;

    private static SolverResult<T> RetryCautiously<T, TModel>(SolverResult<T> result, TModel model, T[] start, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IResiduals<T> => result.Then(options, StageReason.Alternative,
            rest => LevenbergMarquardtSolver.Minimize<T, TModel>(model, start, new(rest) { FirstRadius = CautiousRadius }));
}
