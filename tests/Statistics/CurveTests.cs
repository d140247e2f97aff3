using System.Text.RegularExpressions;
using static Composable.Tests.Statistics.Textbook;

namespace Composable.Tests.Statistics;

/// <summary>Fits of lambdas, against certified values and the same models with exact derivatives.</summary>
public sealed class CurveTests : FileTests
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    public static IEnumerable<object[]> Runs => Cases.Product(Enum.GetNames<NistSet>(), [0, 1]);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void A_line_through_milliseconds_finds_its_slope(double start)
    {
        double[] steps = [.. Enumerable.Range(0, 50).Select(i => (double)i)];
        double[] levels = [.. steps.Select(step => 3 + (0.5 * step) + (0.1 * Math.Sin(step)))];
        var fit = Curve.Fit((t, p) => p[0] + (p[1] * t), [.. steps.Select(step => 1.7e12 + step)], levels, [start, start]);
        Near.Equal(MathNet.Numerics.Fit.Line(steps, levels).B, fit.Point[1], 1e-4);
    }

    [RealDataTheory]
    [MemberData(nameof(Runs))]
    public void Differences_reach_five_certified_digits_in_the_parameters_and_their_errors(string name, int start)
    {
        var file = NistFile.Read(RealData.PathOf($"nist-nonlinear/{name}.dat"));
        var model = file.Model(Enum.Parse<NistSet>(name));
        var fit = Curve.Fit((row, p) => model.Residual(p, (int)row), [.. file.Rows.Select((_, row) => (double)row)], new double[model.Rows], file.Start(start));
        Assert.True(fit.Converged, fit.Message);
        Assert.All(file.Certified.Zip(fit.Point), pair => Near.Equal(pair.First, pair.Second, 1e-5));
        Assert.All(file.StandardErrors.Zip(fit.Summary.StandardErrors), pair => Near.Equal(pair.First, pair.Second, 1e-5));
    }

    [Fact]
    public void A_loss_says_when_its_errors_rest_on_too_few_rows()
    {
        var random = new Random(3);
        double[] times = [.. Enumerable.Range(0, 60).Select(row => (double)row)];
        double[] noise = [.. times.Select(_ => 0.3 * (random.NextDouble() - 0.5))];
        string Notes(double rate, double scale) => string.Concat(Curve.Fit(
            (t, p) => (p[0] * Math.Exp(-rate * t)) + p[1], times, [.. times.Zip(noise, (t, e) => (10 * Math.Exp(-rate * t)) + 1 + e)], [8, 1],
            loss: s => Robust.Huber(s, scale)).Summary.Notes);

        Assert.StartsWith("The intervals are", Notes(0.05, 0.15));
        Assert.Contains("Very few rows determine p[0].", Notes(1.5, 0.15));
        Assert.Contains("within the scale of the loss", Notes(0.05, 0.005));
    }

    /// <summary>The lower limit is where the closed form of the profile, which is linear in the other parameter, meets F(1, 4).</summary>
    [Fact]
    public void A_profile_does_not_jump_over_a_pole()
    {
        var fit = Curve.Fit((t, p) => p[0] * t / (p[1] + t), [1, 2, 3, 4, 5, 6], [1.1, 1.8, 3.2, 3.7, 4.9, 5.5], [10, 10]);
        Assert.Equal(10.39, fit.Summary.ProfileInterval(1).Lower, 0.01);
    }

    [Fact]
    public void A_common_factor_of_the_sigmas_changes_no_criterion_or_prediction()
    {
        static ModelSummary Line(double[] sigma) =>
            Curve.Fit((t, p) => p[0] + (p[1] * t), [1, 2, 3, 4], [1.1, 1.8, 3.2, 3.7], [0, 1], sigma: sigma).Summary;
        var (plain, scaled) = (Line([]), Line([100, 100, 100, 100]));

        Assert.Equal(plain.Aic, scaled.Aic, 1e-7);
        AssertNear(plain.PredictionInterval(p => p[0]), scaled.PredictionInterval(p => p[0], sigma: 100), 1e-6);
        Assert.Throws<ArgumentException>("sigma", () => scaled.PredictionInterval(p => p[0]));
    }

    [Fact]
    public void Slips_of_the_caller_are_named()
    {
        Assert.Contains("more than 1 param", Assert.Throws<ArgumentException>(() => Curve.Fit((t, p) => p[1], [1, 2], [1, 2], [0])).Message);
        var unwritten = Curve.FitLeastSquares((p, r) => (r[0], r[1]) = (p[0] - 1, p[0] - 2), 5, [0]);
        Assert.Contains("3 of the residuals", unwritten.Summary.Notes[0]);

        double[] sigma = [.. Enzyme.Rate.Select(Math.Sqrt)];
        var model = new Enzyme(sigma);
        var fit = model.Fit([200, 0.1]);
        var summary = model.Summarize(fit);
        Assert.Throws<ArgumentException>("options", () => model.Summarize(fit, new() { Bounds = Enzyme.Bounds(Top: 5) }));
        sigma[0] = 1;
        Assert.Contains("have changed", Assert.Throws<InvalidOperationException>(() => summary.ProfileInterval(0)).Message);
    }

    [Fact]
    public void Sigma_bounds_and_a_loss_act_as_they_do_on_a_struct()
    {
        double[] sigma = [.. Enzyme.Rate.Select(Math.Sqrt)];
        var (weighted, robust) = (new Enzyme(sigma), new RobustEnzyme(8));
        SolverOptions options = new() { Bounds = Enzyme.Bounds(Top: (0, 200)) };
        double Within(double dose, ReadOnlySpan<double> p) => p[0] <= 200 ? Enzyme.At(dose, p) : throw new InvalidOperationException();
        (ModelSummary Exact, CurveFit Fit)[] pairs =
        [
            (weighted.Summarize(weighted.Fit([100, 1]), absoluteSigma: true), Curve.Fit(Enzyme.At, Enzyme.Dose, Enzyme.Rate, [100, 1], sigma: sigma, absoluteSigma: true)),
            (weighted.Summarize(weighted.Fit([100, 1], options), options), Curve.Fit(Within, Enzyme.Dose, Enzyme.Rate, [100, 1], options, sigma)),
            (robust.Summarize(robust.Fit([100, 1])), Curve.FitLeastSquares(Miss, 12, [100, 1], loss: s => Robust.Huber(s, 8))),
        ];
        foreach (var (exact, fit) in pairs)
        {
            Assert.True(fit.Converged, fit.Message);
            Near.Equal(exact.Coefficients[1].Value, fit.Point[1], 1e-6);
            Near.Equal(exact.StandardErrors[1], fit.Summary.StandardErrors[1], 1e-5);
            AssertNear(exact.ProfileInterval(1), fit.Summary.ProfileInterval(1), 1e-5);
        }

        static void Miss(ReadOnlySpan<double> p, Span<double> r)
        {
            for (int row = 0; row < r.Length; row++)
                r[row] += Enzyme.At(Enzyme.Dose[row], p) - Enzyme.Rate[row];
        }
    }

    [Theory]
    [InlineData(1.7e9, 10, 1)]
    [InlineData(0, 1e-9, 1e-12)]
    [InlineData(-3e5, 1e5, 1e15)]
    public void A_peak_is_found_in_any_units(double centre, double width, double height)
    {
        double Peak(double t, ReadOnlySpan<double> p) => p[0] * Math.Exp(-Math.Pow((t - p[1]) / p[2], 2));
        double[] places = [.. Enumerable.Range(-20, 41).Select(k => k / 8.0)], levels = [.. places.Select(z => Math.Exp(-z * z) + (0.02 * Math.Sin(99 * z * z * z)))];
        var unit = Curve.Fit(Peak, places, levels, [0.5, 0.3, 2]);
        var fit = Curve.Fit(Peak, [.. places.Select(z => centre + (width * z))], [.. levels.Select(y => height * y)], [0.5 * height, centre + (0.3 * width), 2 * width]);
        Assert.True(fit.Converged, fit.Message);
        Near.Equal(unit.Point[2], fit.Point[2] / width, 1e-6);
        Near.Equal(unit.Summary.StandardErrors[1], fit.Summary.StandardErrors[1] / width, 1e-5);
        Near.Equal(unit.Summary.Propagate(p => Peak(1, p)).StandardError, fit.Summary.Propagate(p => Peak(centre + width, p)).StandardError / height, 1e-5);
    }

    [Fact]
    public void A_line_through_timestamps_has_the_band_of_one_through_small_times()
    {
        static double Line(double t, ReadOnlySpan<double> p) => p[0] + (p[1] * t);
        double[] times = [.. Enumerable.Range(0, 11).Select(k => k - 5.0)], levels = [.. times.Select(t => (t / 2) + (0.1 * Math.Sin(9 * t * t)))];
        var summary = Curve.Fit(Line, [.. times.Select(t => 1.7e9 + t)], levels, [0, 0]).Summary;
        Near.Equal(summary.ResidualDeviation / Math.Sqrt(110), summary.StandardErrors[1], 1e-5);
        Near.Equal(summary.ResidualDeviation * Math.Sqrt((1 / 11.0) + (9 / 110.0)), summary.Propagate(p => Line(1.7e9 + 3, p)).StandardError, 1e-3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Only_a_product_is_determined_though_differences_blur_that(bool isRobust)
    {
        Func<double, double>? loss = isRobust ? s => Robust.Cauchy(s, 20) : null;
        var plain = Curve.Fit(Enzyme.At, Enzyme.Dose, Enzyme.Rate, [100, 1], loss: loss).Summary;
        var summary = Curve.Fit((dose, p) => p[2] * Enzyme.At(dose, p), Enzyme.Dose, Enzyme.Rate, [30, 1, 3], loss: loss, names: ["a", "k", "b"]).Summary;
        Assert.Contains("Not determined by the data: a, b.", summary.ToString());
        Near.Equal(plain.StandardErrors[1], summary.StandardErrors[1], 1e-5);
        Near.Equal(plain.StandardErrors[0], summary.Propagate(p => p[0] * p[2]).StandardError, 1e-5);
        Assert.Equal(double.PositiveInfinity, summary.Propagate(p => p[0] + p[2]).StandardError);
    }

    [Fact]
    public void Bad_input_is_refused_with_its_place()
    {
        static string Refusal(double[] times, double[] levels, double[]? sigma = null, double start = 1) =>
            Assert.Throws<ArgumentException>(() => Curve.Fit(Enzyme.At, times, levels, [1, start], sigma: sigma)).Message;
        Assert.Contains("3 times but 2 levels", Refusal([1, 2, 3], [1, 2]));
        Assert.Contains("no rows", Refusal([], []));
        Assert.Contains("levels[1] is NaN", Refusal([1, 2, 3], [1, double.NaN, 3]));
        Assert.Contains("times[2] is Infinity", Refusal([1, 2, double.PositiveInfinity], [1, 2, 3]));
        Assert.Contains("sigma[2] is 0", Refusal([1, 2, 3], [1, 2, 3], [1, 1, 0]));
        Assert.Contains("3 rows but 1 values of sigma", Refusal([1, 2, 3], [1, 2, 3], [1]));
        Assert.Contains("1 rows, which cannot determine 2", Refusal([1], [1]));
        Assert.Contains("p[1] is NaN", Refusal([1, 2], [1, 2], start: double.NaN));

        var pole = Curve.Fit(Enzyme.At, [1, 2, 3], [1, 2, 3], [1, -2]);
        Assert.Equal(SolverStatus.InvalidStart, pole.Status);
        Assert.Contains("row 1 gives Infinity", pole.Message);
    }

    [Fact]
    public void The_page_has_each_point_where_its_axes_put_it_and_names_as_text()
    {
        string page = Page();
        Assert.DoesNotContain("<img", page);
        double Tick(string label, string place) => double.Parse(
            Regex.Matches(page, $"<text x=\"(?<x>[^\"]*)\" y=\"(?<y>[^\"]*)\"[^>]*>{label}</text>")[0].Groups[place].Value, System.Globalization.CultureInfo.InvariantCulture);
        double[][] dots = [.. Regex.Match(page, "class=\"dots\" d=\"M([^\"]*)h0\"").Groups[1].Value.Split("h0M")
            .Select(dot => Array.ConvertAll(dot.Split(','), number => double.Parse(number, System.Globalization.CultureInfo.InvariantCulture)))];
        Assert.Equal(Enzyme.Dose, dots.Select(dot => (dot[0] - Tick("0", "x")) / (Tick("1", "x") - Tick("0", "x"))), (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Equal(Enzyme.Rate, dots.Select(dot => 100 + (100 * (dot[1] + 4 - Tick("100", "y")) / (Tick("200", "y") - Tick("100", "y")))), (a, b) => Math.Abs(a - b) < 0.2);
    }

    [Fact]
    public void A_page_without_a_finite_band_or_a_range_has_only_numbers()
    {
        string[] pages =
        [
            Curve.Fit(Enzyme.At, [1, 1], [2, 2], [1, 1]).Summary.ToHtml(),
            Curve.Fit((t, p) => p[0] * Math.Sqrt((t * t) - 1), [-2, 2, 3], [1, 2, 3], [1]).Summary.ToHtml(),
            Enzyme.Plain.Summarize(Enzyme.Plain.Fit([100, 1])).ToHtml(),
        ];
        Assert.All(pages, page => Assert.Matches("class=\"dots\" d=\"M[0-9]", page));
        Assert.All(pages, page => Assert.DoesNotMatch("NaN|Infinity|∞", page));
    }

    [ProgramFact("chromium")]
    public void The_page_renders_its_marks_fetches_nothing_and_fits_a_phone_and_a_desktop()
    {
        string[] found = Browser.Measure(Folder, Page(), """
            [...page.querySelectorAll('.dots, .band, polyline')].filter(mark => mark.getBoundingClientRect().width > 150).length + ' marks',
            [...page.querySelectorAll('.band')].filter(band => view.getComputedStyle(band).opacity < 0.5).length + ' bands',
            page.querySelectorAll('tbody tr').length + ' rows'
            """);
        Assert.Equal(Enumerable.Repeat("fits, 6 marks, 2 bands, 2 rows, 0 fetches, text", 2), found);
    }

    private static string Page() =>
        Curve.Fit(Enzyme.At, Enzyme.Dose, Enzyme.Rate, [100, 1], names: [Markup, "half"]).Summary
            .ToHtml(new() { Title = Markup, X = "\"" + Markup, Y = "\">" + Markup });
}
