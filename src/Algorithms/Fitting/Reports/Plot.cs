using System.Text;
using static System.FormattableString;

namespace Composable;

/// <summary>Lines, bands and points on two axes, as SVG that scales with its <see cref="Page"/> and takes its colours from it.</summary>
internal sealed class Plot(Axis across, Axis up)
{
    private const int Left = 58, Right = 408, Top = 18, Bottom = 268;
    private const int Colours = 8;

    private readonly StringBuilder _marks = new();

    /// <summary>A sample of a curve's line, for a legend.</summary>
    public static string Key(int index) =>
        $"<svg class=\"key\" viewBox=\"0 0 28 8\" aria-hidden=\"true\"><path class=\"{Style(index)}\" d=\"M0 4H28\"/></svg>";

    /// <summary>Draws a line in the style of an index, with a break wherever it is not finite.</summary>
    public void Curve(int index, string name, IReadOnlyList<(double X, double Y)> points, bool marksEnd = false)
    {
        _marks.Append(Invariant($"<g class=\"{Style(index)}\"><title>{Page.Text(name)}</title>"));
        foreach (var piece in Pieces(points, static point => double.IsFinite(point.Y)))
            _marks.Append(Invariant($"<polyline points=\"{string.Join(' ', piece.Select(Place).Distinct())}\"/>"));

        if (marksEnd && points is [.., var last])
            _marks.Append(Invariant($"<circle cx=\"{X(last.X):0.#}\" cy=\"{Y(last.Y):0.#}\" r=\"2.5\"/>"));

        _marks.Append("</g>");
    }

    /// <summary>Shades what lies between two lines. An infinite one runs along the frame.</summary>
    public void Band(int index, IReadOnlyList<(double X, double Lower, double Upper)> slices)
    {
        foreach (var piece in Pieces(slices, static slice => slice.Lower <= slice.Upper))
        {
            var corners = piece.Select(static slice => (slice.X, slice.Lower)).Concat(piece.Select(static slice => (slice.X, slice.Upper)).Reverse());
            _marks.Append(Invariant($"<polygon class=\"band c{index}\" points=\"{string.Join(' ', corners.Select(Place))}\"/>"));
        }
    }

    /// <summary>Draws a dot for each point. Those on the same whole place are drawn once, which bounds the size of the page.</summary>
    public void Dots(IEnumerable<(double X, double Y)> points) =>
        Strokes("dots", points.Where(static point => double.IsFinite(point.Y))
            .DistinctBy(point => ((int)X(point.X), (int)Y(point.Y))).Select(point => $"M{Place(point)}h0"));

    /// <summary>Draws upright error bars.</summary>
    public void Bars(IEnumerable<(double X, double Lower, double Upper)> bars) =>
        Strokes("bars", bars.Select(bar => Invariant($"M{Place((bar.X, bar.Lower))}V{Y(bar.Upper):0.#}")));

    /// <summary>The picture with its grid, as a figure. The caption and the name of the horizontal axis are plain text.</summary>
    public string Render(string caption, string unit)
    {
        var vertical = across.Ticks.Select(tick =>
            Invariant($"<path class=\"grid\" d=\"M{X(tick.Value):0.#} {Top}V{Bottom}\"/>") + Label(X(tick.Value), Bottom + 16, "middle", tick.Label));
        var horizontal = up.Ticks.Select(tick =>
            Invariant($"<path class=\"grid\" d=\"M{Left} {Y(tick.Value):0.#}H{Right}\"/>") + Label(Left - 6, Y(tick.Value) + 4, "end", tick.Label));
        return $"<figure><figcaption>{Page.Text(caption)}</figcaption><svg viewBox=\"0 0 428 308\" role=\"img\" aria-label=\"{Page.Text(caption)}\">"
            + string.Concat(vertical.Concat(horizontal))
            + Label((Left + Right) / 2, Bottom + 34, "middle", across.Offset is null ? unit : $"{unit}, from {across.Offset}")
            + (up.Offset is null ? "" : Label(Left, Top - 6, "start", $"from {up.Offset}"))
            + $"{_marks}</svg></figure>";
    }

    private static string Style(int index) => Invariant($"curve c{index % Colours} d{index / Colours}");

    private static string Label(double x, double y, string anchor, string text) =>
        Invariant($"<text x=\"{x:0.#}\" y=\"{y:0.#}\" text-anchor=\"{anchor}\">{Page.Text(text)}</text>");

    private static List<List<TItem>> Pieces<TItem>(IEnumerable<TItem> items, Func<TItem, bool> isDrawn)
    {
        List<List<TItem>> pieces = [[]];
        foreach (var item in items)
        {
            if (isDrawn(item))
                pieces[^1].Add(item);
            else
                pieces.Add([]);
        }

        return pieces.FindAll(static piece => piece.Count > 0);
    }

    private void Strokes(string style, IEnumerable<string> strokes) =>
        _marks.Append(Invariant($"<path class=\"{style}\" d=\"{string.Concat(strokes)}\"/>"));

    private double X(double value) => Left + ((Right - Left) * across.Share(value));

    private double Y(double value) => Bottom + ((Top - Bottom) * up.Share(value));

    private string Place((double X, double Y) point) => Invariant($"{X(point.X):0.#},{Y(point.Y):0.#}");
}
