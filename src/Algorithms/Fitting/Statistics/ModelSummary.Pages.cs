namespace Composable;

// The summary as a picture.
public sealed partial class ModelSummary
{
    /// <summary>
    /// The report as one HTML page, with no script and nothing to fetch. A <see cref="Curve"/> is drawn with its data, bands and residuals.
    /// Of other least squares, the residuals are drawn.
    /// </summary>
    /// <param name="labels">The heading and the names of the axes.</param>
    public string ToHtml(PlotLabels? labels = null) => Render(Estimates.Curve, labels);

    /// <summary>The same with a curve and data that you give, since a model of your own does not say what it is a curve of.</summary>
    /// <param name="curve">The level at a time, for the parameters in the order of <see cref="Coefficients"/>.</param>
    /// <param name="times">Where each point was measured.</param>
    /// <param name="levels">What was measured there.</param>
    /// <param name="sigma">The σ by which the model divides each residual, if it does.</param>
    /// <param name="labels">The heading and the names of the axes.</param>
    /// <exception cref="ArgumentException">The lengths differ or are 0, a number is not finite, or a σ is not positive.</exception>
    public string ToHtml(
        Func<double, ReadOnlySpan<double>, double> curve,
        ReadOnlySpan<double> times,
        ReadOnlySpan<double> levels,
        ReadOnlySpan<double> sigma = default,
        PlotLabels? labels = null) => Render(CurveData.Of(curve, times, levels, sigma), labels);

    private string Render(CurveData? curve, PlotLabels? labels) => new SummaryPage(this, curve).Render(labels ?? new());
}
