using Composable.Presets;
using static System.FormattableString;

namespace Composable;

/// <summary>Fits a user's model again with one variable held, each time from the nearest fit between that value and the minimum.</summary>
/// <param name="likelihood">The model at its minimum.</param>
/// <param name="variable">The variable.</param>
/// <param name="noise">What twice the rise of the likelihood is divided by.</param>
/// <param name="options">The settings of the first fit.</param>
internal sealed class ModelProfile(Likelihood likelihood, int variable, double noise, SolverOptions options)
{
    /// <summary>A deviance below minus this is no matter of tolerance: the point was a third of a standard error from the minimum.</summary>
    private const double MostFall = 0.1;

    /// <summary>Nor is a fall by this share of the value.</summary>
    private const double MostFallShare = 1e-6;

    private readonly List<double[]> _fits = [likelihood.Point];

    /// <inheritdoc cref="Deviance"/>
    /// <exception cref="InvalidOperationException">The fit is clearly better than the first.</exception>
    public (double Rise, bool IsReached) At(double value)
    {
        double centre = likelihood.Point[variable];
        double[] lower = [.. likelihood.Restriction.Lower], upper = [.. likelihood.Restriction.Upper];
        double[] start = [.. _fits.Where(fit => (fit[variable] - centre) * (value - fit[variable]) >= 0)
            .MinBy(fit => Math.Abs(fit[variable] - value))!];
        (start[variable], lower[variable], upper[variable]) = (value, value, value);
        var result = Fit(
            start, options with { Bounds = new(lower, upper), Observer = null, PointObserver = null, Checkpoint = null, SparsePattern = null });
        options.CancellationToken.ThrowIfCancellationRequested();
        if (result.Status is SolverStatus.InvalidStart or SolverStatus.Infeasible || !double.IsFinite(result.Value))
            return (double.PositiveInfinity, true);

        double rise = (likelihood.Scale * result.Value) - likelihood.Value;
        if (result.Converged && 2 * rise < -MostFall * noise && rise < -MostFallShare * Math.Abs(likelihood.Value))
        {
            string found = Invariant($"The fit is not the best: with variable {variable} at {value:G6} the value falls to {result.Value:G8}.");
            throw new InvalidOperationException(ParameterNames.Insert(found + " Fit again from there.", likelihood.Model));
        }

        _fits.Add(result.Point);
        return (2 * rise / noise, result.Status is not (SolverStatus.PassLimit or SolverStatus.IterationLimit or SolverStatus.TimeLimit));
    }

    /// <summary>The model's own type is not known here, so this picks by one interface at a time.</summary>
    private SolverResult<double> Fit(double[] start, SolverOptions settings)
    {
        var model = likelihood.Model;
        if (model is IConstraintFunctions constraints)
        {
            double[] multipliers = new double[constraints.EqualityCount + constraints.InequalityCount];
            return InteriorPoint.Run(model, start, [], settings, new double[start.Length], multipliers);
        }

        if (likelihood.Residuals is { } residuals)
        {
            bool isLarge = start.Length > Information.MostDenseVariables;
            var sparse = isLarge ? ModelFitting.TryFitSparsely<double, IResiduals<double>>(residuals, start, settings, affordsQr: false) : null;
            return sparse ?? LevenbergMarquardtSolver.Minimize<double, IResiduals<double>>(residuals, start, new(settings));
        }

        return model is IHessianProducts<double> curved
            ? ModelFitting.FitObjective<double, IHessianProducts<double>>(curved, start, settings)
            : LbfgsSolver.Minimize<double, IObjective<double>>(model, start, new(settings));
    }
}
