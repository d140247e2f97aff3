using static System.FormattableString;

namespace Composable.Cli.Comparing;

/// <summary>Curves on two logarithmic axes, as SVG that scales with the page and takes its colours from it.</summary>
internal static class LogPlot
{
    private const int Left = 48, Right = 408, Top = 10, Bottom = 268;
    private const int Colours = 8;
    private const double LeastError = 1e-12;

    /// <summary>A sample of a curve's line, for a legend.</summary>
    public static string Key(int index) =>
        $"<svg class=\"key\" viewBox=\"0 0 28 8\" aria-hidden=\"true\"><path class=\"{Style(index)}\" d=\"M0 4H28\"/></svg>";

    public static string Render(string title, string unit, IReadOnlyList<(string Name, List<(double X, double Y)> Points)> curves)
    {
        var lines = curves.Select(static curve => curve.Points.Where(static point => point.X > 0 && double.IsFinite(point.Y))
            .Select(static point => (X: Math.Log10(point.X), Y: Math.Log10(Math.Clamp(point.Y, LeastError, 1e6)))).ToList()).ToList();
        var across = new Axis([.. lines.SelectMany(static line => line).Select(static point => point.X)], Left, Right);
        var up = new Axis([.. lines.SelectMany(static line => line).Select(static point => point.Y)], Bottom, Top);
        string Curve(int index)
        {
            if (lines[index] is not [.., var last])
                return "";

            var corners = lines[index].Select(point => Invariant($"{across.Place(point.X):0.#},{up.Place(point.Y):0.#}")).Distinct();
            return $"<g class=\"{Style(index)}\"><title>{curves[index].Name}</title><polyline points=\"{string.Join(' ', corners)}\"/>"
                + Invariant($"<circle cx=\"{across.Place(last.X):0.#}\" cy=\"{up.Place(last.Y):0.#}\" r=\"2.5\"/></g>");
        }

        return $"<svg viewBox=\"0 0 428 308\" role=\"img\" aria-label=\"{title}\">"
            + string.Concat(across.Ticks.Select(power => VerticalGridLine(across.Place(power), Label(power))))
            + string.Concat(up.Ticks.Select(power => HorizontalGridLine(up.Place(power), Label(power))))
            + $"<text x=\"{(Left + Right) / 2}\" y=\"{Bottom + 34}\" text-anchor=\"middle\">{unit}</text>"
            + string.Concat(Enumerable.Range(0, lines.Count).Reverse().Select(Curve)) + "</svg>";
    }

    private static string VerticalGridLine(double x, string label) =>
        Invariant($"<path class=\"grid\" d=\"M{x:0.#} {Top}V{Bottom}\"/>")
        + Invariant($"<text x=\"{x:0.#}\" y=\"{Bottom + 16}\" text-anchor=\"middle\">{label}</text>");

    private static string HorizontalGridLine(double y, string label) =>
        Invariant($"<path class=\"grid\" d=\"M{Left} {y:0.#}H{Right}\"/>")
        + Invariant($"<text x=\"{Left - 6}\" y=\"{y + 4:0.#}\" text-anchor=\"end\">{label}</text>");

    private static string Style(int index) => $"curve c{index % Colours} d{index / Colours}";

    private static string Label(int power) => power is >= -2 and <= 4 ? Invariant($"{Math.Pow(10, power)}") : Invariant($"1e{power}");

    /// <summary>Whole decades that span some logarithms, between two places in the picture.</summary>
    private sealed class Axis(double[] logarithms, int start, int end)
    {
        private readonly int _low = (int)Math.Floor(logarithms.DefaultIfEmpty().Min());

        public IEnumerable<int> Ticks => Enumerable.Range(_low, Decades + 1).Where(power => power % ((Decades + 7) / 8) == 0);

        private int Decades => field > 0 ? field : field = Math.Max(1, (int)Math.Ceiling(logarithms.DefaultIfEmpty().Max()) - _low);

        public double Place(double logarithm) => start + ((end - start) * (logarithm - _low) / Decades);
    }
}
