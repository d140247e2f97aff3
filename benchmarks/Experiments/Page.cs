using System.Text;
using System.Text.RegularExpressions;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Composable.Benchmarks.Experiments;

/// <summary>A Markdown page of results with its SVG plots, in docs/internals/experiments.</summary>
internal sealed class Page(string name)
{
    private const string Folder = "docs/internals/experiments";

    private static readonly OxyColor[] Colours =
        [.. new[] { "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000" }.Select(OxyColor.Parse)];

    private readonly StringBuilder _text = new(
        $"# Results: {name}\n\nWritten by the experiments command. "
        + "[The papers](../papers.md) explains the set-up and what follows from these figures.\n");
    private int _plots;

    public void Table(string title, string[] header, IEnumerable<object[]> rows)
    {
        _text.Append("\n## ").Append(title).Append("\n\n");
        foreach (object[] row in rows.Prepend([.. header.Select(_ => "---")]).Prepend([.. header]))
            _text.Append("| ").AppendJoin(" | ", row.Select(cell => cell is double number ? Format(number) : cell)).Append(" |\n");
    }

    public void Plot(string title, string across, string up, IEnumerable<(string Name, IEnumerable<(double X, double Y)> Points)> lines)
    {
        var plot = new PlotModel
        {
            Title = title,
            TitleFontSize = 14,
            Background = OxyColors.White,
            DefaultColors = Colours,
            DefaultFont = "Arial",
            Padding = new OxyThickness(8, 8, 90, 8),
        };
        plot.Axes.Add(new LinearAxis { Position = AxisPosition.Bottom, Title = across, Minimum = 0, AxisTitleDistance = 10 });
        plot.Axes.Add(new LogarithmicAxis
        {
            Position = AxisPosition.Left,
            Title = up,
            AxisTitleDistance = 20,
            StringFormat = "0e0",
            MajorGridlineStyle = LineStyle.Dot,
        });

        // OxyPlot takes text to be narrower than browsers draw it, so the margins are fixed.
        plot.PlotMargins = new OxyThickness(56, double.NaN, double.NaN, 42);
        plot.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.RightTop,
            LegendLineSpacing = 6,
        });
        foreach (var (label, points) in lines)
        {
            var line = new LineSeries { Title = label, LineStyle = plot.Series.Count % 2 == 0 ? LineStyle.Solid : LineStyle.Dash };
            var finite = points.Where(point => double.IsFinite(point.Y));
            line.Points.AddRange(finite.Select(point => new DataPoint(point.X, Math.Clamp(point.Y, 1e-14, 1e4))));
            plot.Series.Add(line);
        }

        string file = $"{name}-{++_plots}.svg";
        Directory.CreateDirectory(Folder);
        var exporter = new SvgExporter { Width = 760, Height = 340, IsDocument = false, UseVerticalTextAlignmentWorkaround = true };
        string svg = exporter.ExportToString(plot);

        // For the same reason, clipping would cut the legend's text short.
        string unclipped = Regex.Replace(svg, @" clip-path=""[^""]*""(?=>((?!</?g\b).)*<text)", "", RegexOptions.Singleline);
        File.WriteAllText(Path.Combine(Folder, file), unclipped.ReplaceLineEndings("\n"));
        _text.Append("\n![").Append(title).Append("](").Append(file).Append(")\n");
    }

    public void Save() => File.WriteAllText(Path.Combine(Folder, name + ".md"), _text.ToString());

    private static string Format(double number) => Math.Abs(number) switch
    {
        double.NaN or double.PositiveInfinity => "not reached",
        > 0 and < 0.01 => $"{number:0.0e0}",
        >= 100 => $"{number:0}",
        _ => $"{number:G3}",
    };
}
