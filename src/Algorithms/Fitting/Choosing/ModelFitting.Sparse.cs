using Composable.Presets;

namespace Composable;

// The choice of a sparse method, for a model that offers its derivatives' pattern.
public static partial class ModelFitting
{
    /// <summary>A matrix with more than this share of its entries is no longer worth storing by its pattern.</summary>
    private const double MostDensity = 0.25;

    /// <summary>L-BFGS gets this many passes first, about the cost of a Hessian's pattern, its analysis and a few Newton steps.</summary>
    private const double PassesBeforeSparseNewton = 100;

    /// <summary>A Hessian is sought up to this many entries for each row or variable, and a Newton step may take these flops for each.</summary>
    private const double HessianEntries = 200, NewtonFlopsPerEntry = 1e4;

    /// <summary>Fits with the stored Jacobian, or gives null if that is too dense.</summary>
    internal static SolverResult<T>? TryFitSparsely<T, TModel>(TModel model, ReadOnlySpan<T> start, SolverOptions options, bool affordsQr)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TModel : IResiduals<T>
    {
        if (model is not ISparseResiduals<T> sparse)
            return null;

        var result = SparseLevenbergMarquardtSolver.Minimize(sparse, start, new(options) { MaxDensity = MostDensity });
        if (result.Cause == StopCause.TooDense)
            return null;

        // The normal equations lose the directions whose effect is below the root of the rounding error, and a QR factorisation does not.
        return affordsQr && (IsDoubtful(result) || result.Status == SolverStatus.PrecisionLimit) && result.Status != SolverStatus.Diverged
            ? result.Then(options, StageReason.Refinement, rest => LevenbergMarquardtSolver.Minimize<T, TModel>(model, result.Point, new(rest)))
            : result;
    }

    /// <summary>Gives the Hessian at a point if a factor of it is affordable.</summary>
    private static SparseRows? FindFactorableHessian<T>(IObjective<T> model, ReadOnlySpan<T> point, SolverOptions options)
    {
        using var threads = new ThreadLimit(options.Threads);
        double terms = Math.Max(point.Length, (model as IFiniteSum<T>)?.Rows ?? 0);
        int most = (int)Math.Min(HessianEntries * terms, MostEntries(point.Length, point.Length));
        if ((model as ISparseHessian<T>)?.SparseHessian(point, options.SparsePattern, most) is not { } hessian)
            return null;

        double affordable = NewtonFlopsPerEntry * hessian.ColumnIndices.Length;
        var analysis = new SparseAnalysis(null, hessian, affordable, new Interruption(options.MaxTime, options.CancellationToken));
        return analysis.Flops <= affordable && PinnedArray.Fits((double)sizeof(double) * analysis.FactorLength) ? hessian : null;
    }

    /// <summary>The most entries with which a matrix of this shape counts as sparse, and fits in memory.</summary>
    internal static int MostEntries(int rows, int columns) => SparseRoom.Entries(MostDensity * rows * columns);
}
