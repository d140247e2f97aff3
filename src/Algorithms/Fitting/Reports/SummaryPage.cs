namespace Composable;

/// <summary>A summary as a page: the data with the curve and its bands, the residuals, and the report.</summary>
internal sealed class SummaryPage(ModelSummary summary, CurveData? curve)
{
    /// <summary>The curve is drawn through this many points, about one for each unit of the picture's width.</summary>
    private const int Samples = 351;

    /// <summary>More error bars than this would hide the points.</summary>
    private const int MostBars = 500;

    /// <summary>A curve or a band may widen the picture by this share of the data's range on each side. Beyond that it is cut off.</summary>
    private const double MostOverhang = 0.5;

    private const int Blue = 1;

    private readonly double[] _point = [.. summary.Estimates.Named.Select(static each => each.Value)];

    public string Render(PlotLabels labels)
    {
        var text = new SummaryText(summary);
        string[][] table = text.Table();
        string[] plots = curve is not null ? [Fit(curve, labels.X, labels.Y), Misses(curve, labels.X)]
            : summary.Estimates.Residuals?.Invoke() is { } residuals
                ? [Scatter("Residuals", "row", [.. residuals.Select(static (miss, row) => ((double)row, miss))])]
            : [];
        return Page.Render(labels.Title, $"""
            <p>{string.Join("<br>\n", text.Quality.Select(Page.Text))}</p>
            <div class="plots">
            {string.Join('\n', plots)}
            </div>
            <div class="wide"><table class="estimates">
            <thead><tr>{Cells("th", table[0])}</tr></thead>
            <tbody>
            {string.Join('\n', table.Skip(1).Select(static row => $"<tr><th scope=\"row\">{Page.Text(row[0])}</th>{Cells("td", row[1..])}</tr>"))}
            </tbody>
            </table></div>
            {string.Join('\n', text.Remarks.Select(static remark => $"<p>{Page.Text(remark)}</p>"))}
            """);
    }

    private static string Cells(string tag, string[] texts) => string.Concat(texts.Select(text => $"<{tag}>{Page.Text(text)}</{tag}>"));

    private static string Scatter(string caption, string unit, (double X, double Y)[] points)
    {
        var across = Axis.Of(points.Select(static point => point.X));
        var plot = new Plot(across, Axis.Of(points.SelectMany(static point => (double[])[point.Y, -point.Y])));
        plot.Curve(Blue, "no residual", [(across.Low, 0), (across.High, 0)]);
        plot.Dots(points);
        return plot.Render(caption, unit);
    }

    private string Fit(CurveData data, string xLabel, string yLabel)
    {
        double first = data.Times.Min(), last = data.Times.Max();
        double[] times = [.. Enumerable.Range(0, Samples).Select(k => double.Lerp(first, last, k / (Samples - 1.0)))];
        var estimates = Array.ConvertAll(times, time => summary.Propagate(p => data.Function(time, p)));
        double halfWidth = summary.HalfWidth(ModelSummary.UsualLevel);
        (double X, double Lower, double Upper)[] Band(double noise) =>
        [
            .. from at in times.Zip(estimates)
               let ends = ModelSummary.Around(at.Second.Value, Math.Sqrt((at.Second.StandardError * at.Second.StandardError) + noise), halfWidth)
               select (at.First, ends.Lower, ends.Upper),
        ];

        // With a σ for each row, the noise between the rows is not known.
        bool predicts = data.Sigma.Length == 0 && double.IsFinite(summary.Estimates.Noise);
        (double X, double Lower, double Upper)[][] bands = predicts ? [Band(summary.Estimates.Noise), Band(0)] : [Band(0)];
        (double X, double Lower, double Upper)[] bars =
            data.Sigma.Length > MostBars ? []
            : [.. data.Sigma.Select((sigma, row) => (data.Times[row], data.Levels[row] - sigma, data.Levels[row] + sigma))];
        double least = data.Levels.Min(), most = data.Levels.Max(), overhang = MostOverhang * (most - least);
        var drawn = bands[0].Concat(bars).SelectMany(static slice => (double[])[slice.Lower, slice.Upper])
            .Concat(estimates.Select(static at => at.Value));
        var plot = new Plot(
            Axis.Of(data.Times), Axis.Of([least, most, .. drawn.Select(level => Math.Clamp(level, least - overhang, most + overhang))]));
        Array.ForEach(bands, band => plot.Band(Blue, band));
        plot.Bars(bars);
        plot.Dots(data.Times.Zip(data.Levels));
        plot.Curve(Blue, "the fitted curve", [.. times.Zip(estimates, static (time, at) => (time, at.Value))]);
        return plot.Render($"{yLabel}, with the 95% band{(predicts ? "s of the curve and of new points" : " of the curve")}", xLabel);
    }

    private string Misses(CurveData data, string xLabel)
    {
        double[] misses = new double[data.Times.Length];
        data.Miss(_point, misses);
        bool hasSigma = data.Sigma.Length > 0;
        return Scatter(
            hasSigma ? "Residuals: the data less the curve, over σ" : "Residuals: the data less the curve",
            xLabel,
            [.. misses.Select((miss, row) => (data.Times[row], -miss / (hasSigma ? data.Sigma[row] : 1)))]);
    }
}
