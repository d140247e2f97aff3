using MathNet.Numerics.Distributions;
using static Composable.Tests.Statistics.Textbook;

namespace Composable.Tests.Statistics;

/// <summary>The summary of a user's model, against closed forms and dense formulas.</summary>
public class FitSummaryTests
{
    private static readonly Kinetics Start = new(100, 1);

    [Fact]
    public void Plain_least_squares_has_the_figures_of_scipy()
    {
        // From curve_fit, and from brentq on its refits.
        var summary = Enzyme.Plain.Summarize(Enzyme.Plain.Fit(Start));
        Near.Equal(6.947155, summary.StandardErrors[0], 1e-6);
        Near.Equal(0.00828095, summary[nameof(Kinetics.Half)].StandardError!.Value, 1e-6);
        AssertNear((197.2045, 228.1630), summary.Interval(0), 1e-5);
        AssertNear((197.301933, 229.289055), summary.ProfileInterval(0), 1e-6);
        AssertNear((0.04692034, 0.08615691), summary.ProfileInterval(1), 1e-6);
        Near.Equal(1.565e-5, summary.PValues[1], 1e-3);
        Near.Equal(95.27097, summary.Aic, 1e-6);
        Assert.Equal(10, summary.DegreesOfFreedom);
        Assert.Matches(@"(?s)^Converged.*degrees of freedom 10.*Top +212\.684 +6\.947 +197\.205 +228\.163.*The intervals", summary.ToString());
        Assert.Single(summary.Notes);
    }

    [Fact]
    public void A_known_sigma_takes_the_place_of_the_estimate_and_is_held_against_chi_squared()
    {
        double[] sigma = [.. Enzyme.Rate.Select(rate => 100 / Math.Sqrt(rate))];
        var model = new Enzyme(sigma);
        var fit = model.Fit(Start);
        var jacobian = JacobianOf(model, fit.Point);
        var inverse = jacobian.TransposeThisAndMultiply(jacobian).Inverse();
        var known = model.Summarize(fit, absoluteSigma: true);
        Near.Equal(inverse, Mat.Build.DenseOfArray(known.Covariance));
        Near.Equal(12 * fit.Value / 10 * inverse, Mat.Build.DenseOfArray(model.Summarize(fit).Covariance));
        Near.Equal(Normal.InvCDF(0, 1, 0.95) * known.StandardErrors[1], known.Interval(1, 0.9).Upper - fit.Point[1], 1e-9);
        Assert.DoesNotContain("χ²", known.ToString());
        Assert.Contains("χ² is 1195 on 10", Enzyme.Plain.Summarize(Enzyme.Plain.Fit(Start), absoluteSigma: true).ToString());
    }

    [Theory]
    [InlineData(0.05, "Fixed: Half")]
    [InlineData(0, "On a bound: Half")]
    public void A_held_parameter_has_no_error_and_gives_back_its_degree_of_freedom(double lower, string note)
    {
        SolverOptions options = new() { Bounds = Enzyme.Bounds(Half: (lower, 0.05)) };
        var fit = Enzyme.Plain.Fit(Start, options);
        var summary = Enzyme.Plain.Summarize(fit, options);
        double error = Math.Sqrt(12 * fit.Value / 11 / Enzyme.Dose.Sum(dose => Math.Pow(dose / (0.05 + dose), 2)));
        Near.Equal(Mat.Build.DenseOfDiagonalArray([error * error, 0]), Mat.Build.DenseOfArray(summary.Covariance));
        Assert.Equal((0.05, 0.05), summary.Interval(1));
        AssertNear(summary.Interval(0), summary.ProfileInterval(0), lower > 0 ? 1e-6 : 0.2);
        Assert.Equal(0.05, summary.ProfileInterval(1).Upper);
        Assert.Equal(lower > 0, summary.ProfileInterval(1).Lower == 0.05);
        Assert.Contains(note, summary.ToString());
        Assert.Contains("pass its options", Enzyme.Plain.Summarize(fit).Notes[0]);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(-1)]
    public void Linear_constraints_restrict_the_covariance(double limit)
    {
        var (matrix, y) = (Rig.Gaussian(30, 4, 1) * Mat.Build.DenseOfDiagonalArray([1, 1e3, 1, 1]), Rig.Gaussian(30, 1, 2).Column(0));
        var model = new Tied(matrix.ToRowMajorArray(), [.. y], limit);
        var fit = model.Fit(new double[4]);
        var summary = model.Summarize(fit);
        double[][] binding = limit < 0 ? [[1, 1000, 1, 0], [1, 0, 0, 1]] : [[1, 1000, 1, 0]];
        var inverse = Restricted(matrix.TransposeThisAndMultiply(matrix), binding);
        Assert.Equal(26 + binding.Length, summary.DegreesOfFreedom);
        Near.Equal(30 * fit.Value / summary.DegreesOfFreedom * inverse, Mat.Build.DenseOfArray(summary.Covariance));
        Near.Equal(Errors(Sandwich(inverse, TermGradients(model, fit.Point) / 2)), summary.RobustStandardErrors, 1e-6);
        Assert.Equal(0, summary.Propagate(p => p[0] + (1000 * p[1]) + p[2]).StandardError, 1e-7);
        AssertNear(summary.Interval(2), summary.ProfileInterval(2), 1e-5);
        Assert.Equal(limit < 0, summary.ToString().Contains("Binding: inequality 0", StringComparison.Ordinal));
    }

    [Fact]
    public void A_curved_equality_lends_its_curvature()
    {
        double[] angles = [.. Rig.Gaussian(50, 1, 3).Column(0).Add(1)];
        var fit = new Compass(angles).Fit(new Heading(1, 0));
        var summary = new Compass(angles).Summarize(fit);
        double mean = Math.Atan2(angles.Sum(Math.Sin), angles.Sum(Math.Cos)), length = angles.Sum(angle => Math.Cos(angle - mean));
        var (direction, error) = summary.Propagate(p => Math.Atan2(p[1], p[0]));
        Near.Equal(mean, direction, 1e-6);
        Near.Equal(1 / Math.Sqrt(length), error, 1e-6);
        double reach = Math.Acos(1 - (ChiSquared.InvCDF(1, 0.95) / 2 / length));
        AssertNear((Math.Cos(mean + reach), Math.Cos(mean - reach)), summary.ProfileInterval(0), 1e-5);
    }

    [Fact]
    public void A_caller_may_change_the_arrays_without_changing_the_report()
    {
        var model = new RobustEnzyme(8);
        var (summary, untouched) = (model.Summarize(model.Fit(Start)), model.Summarize(model.Fit(Start)));
        Array.Clear(summary.StandardErrors);
        Array.Clear(summary.RobustStandardErrors);
        Array.Clear(summary.PValues);
        Array.Clear(summary.Covariance);
        Assert.Equal(untouched.Coefficients, summary.Coefficients);
        Assert.Equal(untouched.Correlation(0, 1), summary.Correlation(0, 1));
        Assert.Equal(untouched.ToString(), summary.ToString());
    }

    [Fact]
    public void A_loss_gets_the_sandwich_and_a_sum_of_the_same_terms_is_warned()
    {
        var (model, sum) = (new RobustEnzyme(8), new EnzymeSum(8));
        var fit = model.Fit(Start);
        var expected = Sandwich((12 * Mat.Build.DenseOfArray(model.Hessian(fit.Point))).Inverse(), TermGradients(model, fit.Point));
        var (summary, ofSum) = (model.Summarize(fit), sum.Summarize(sum.Fit(fit.Parameters)));
        Near.Equal(expected, Mat.Build.DenseOfArray(summary.Covariance), 1e-6);
        Assert.Equal(summary.StandardErrors, summary.RobustStandardErrors);
        AssertNear(summary.Interval(1, 0.01), summary.ProfileInterval(1, 0.01), 0.01);
        Near.Equal(Errors(expected), ofSum.RobustStandardErrors, 1e-5);
        Assert.Contains("errors disagree, by a factor of up to", ofSum.Notes[0]);
        Assert.Throws<InvalidOperationException>(() => summary.PredictionInterval(p => p[0]));
        Assert.Throws<ArgumentException>(() => model.Summarize(fit, absoluteSigma: true));
    }

    [Fact]
    public void An_objective_is_a_likelihood_whose_profile_stays_in_its_domain()
    {
        var model = new Arrivals(events: 2, time: 5);
        var summary = model.Summarize(model.Fit([1]));
        Near.Equal(0.4 / Math.Sqrt(2), summary.StandardErrors[0], 1e-6);
        Assert.True(summary.Interval(0).Lower < 0);
        var (lower, upper) = summary.ProfileInterval(0);
        Assert.All([lower, upper], limit => Near.Equal(ChiSquared.InvCDF(1, 0.95), 2 * (model.Value(limit) - model.Value(0.4)), 1e-5));
        Assert.InRange(0.4, lower, upper);
        Assert.Equal(double.NaN, summary.RobustStandardErrors[0]);
        Near.Equal(2 + (2 * model.Value(0.4)), summary.Aic, 1e-9);
        Near.Equal(summary.StandardErrors[0], model.Summarize(model.Fit([1f])).StandardErrors[0], 1e-3);
    }

    [Fact]
    public void An_objective_with_only_a_gradient_has_its_hessian_differenced()
    {
        // Only the product of the first two is determined, and it has the variance 1.
        var model = new FunctionObjective<double>((x, gradient) =>
        {
            double miss = (x[0] * x[1]) - 2;
            (gradient[0], gradient[1], gradient[2]) = (miss * x[1], miss * x[0], Math.Sinh(3 * x[2]) * 3);
            return (miss * miss / 2) + Math.Cosh(3 * x[2]);
        }, 3);
        var summary = model.Summarize(LbfgsSolver.Minimize(model, [1.0, 3, 0.5]));
        Assert.Equal([double.PositiveInfinity, double.PositiveInfinity], summary.StandardErrors[..2]);
        Near.Equal(1.0 / 3, summary.StandardErrors[2], 1e-4);
        Near.Equal(1, summary.Propagate(p => p[0] * p[1]).StandardError, 1e-4);
    }

    [Fact]
    public void Bands_follow_the_delta_method()
    {
        var fit = Enzyme.Plain.Fit(Start);
        var summary = Enzyme.Plain.Summarize(fit);
        var slopes = Vec.Build.DenseOfArray([0.4 / (fit.Point[1] + 0.4), -fit.Point[0] * 0.4 / Math.Pow(fit.Point[1] + 0.4, 2)]);
        double variance = slopes * Mat.Build.DenseOfArray(summary.Covariance) * slopes, level = Enzyme.At(0.4, fit.Point);
        Near.Equal(Math.Sqrt(variance), summary.Propagate(p => Enzyme.At(0.4, p)).StandardError, 1e-8);
        double reach = StudentT.InvCDF(0, 1, 10, 0.995) * Math.Sqrt(variance + (4 * 12 * fit.Value / 10));
        AssertNear((level - reach, level + reach), summary.PredictionInterval(p => Enzyme.At(0.4, p), 0.99, sigma: 2), 1e-8);
        Assert.Equal((7, 0), summary.Propagate(_ => 7));
    }

    [Fact]
    public void A_profile_is_open_where_the_data_set_no_limit()
    {
        // All but the first level are noise around 0, which any fast decay explains.
        var model = new Fading([0, 1, 2, 3, 4], [5, 0.2, -0.3, 0.2, -0.1]);
        var (lower, upper) = model.Summarize(model.Fit([1, 1])).ProfileInterval(1);
        Assert.InRange(lower, 1, 3);
        Assert.Equal(double.PositiveInfinity, upper);
    }

    [Fact]
    public void What_cannot_be_trusted_is_said_first()
    {
        Assert.Contains("has not converged", Enzyme.Plain.Summarize(Enzyme.Plain.Fit(Start, new() { MaxIterations = 1 })).Notes[0]);
        var (few, gap) = (new Fading([1], [2]), new Fading([0, 1, 2], [3, double.NaN, 1]));
        Assert.Contains("With 1 residuals for 2 parameters", few.Summarize(few.Fit([1, 1])).ToString());
        Assert.All(few.Summarize(few.Fit([1, 1])).StandardErrors, error => Assert.Equal(double.PositiveInfinity, error));
        Assert.Contains("row 1", Assert.Throws<ArgumentException>(() => gap.Summarize(gap.Fit([1, 1]))).Message);

        var exact = new Fading([0, 1, 2], [3, 3 * Math.Exp(-0.7), 3 * Math.Exp(-1.4)]);
        Assert.Contains("to rounding", exact.Summarize(exact.Fit([1, 1])).Notes[0]);

        var peak = new Arrivals(events: -2, time: 1);
        var onPeak = peak.Summarize(peak.Fit([1], new() { MaxIterations = 0 }));
        Assert.Contains("not a minimum", onPeak.Notes[1]);
        Assert.Equal(double.NaN, onPeak.StandardErrors[0]);

        var summary = Enzyme.Plain.Summarize(Enzyme.Plain.Fit(Start));
        Assert.Contains("such as 0.95", Assert.Throws<ArgumentOutOfRangeException>(() => summary.Interval(0, 95)).Message);
        Assert.Contains("2 parameters", Assert.Throws<ArgumentOutOfRangeException>(() => summary.ProfileInterval(2)).Message);
        Assert.Contains("Top, Half", Assert.Throws<ArgumentException>(() => summary["top"]).Message);
    }

    [Theory]
    [InlineData("equal noise")]
    [InlineData("unequal noise")]
    [InlineData("counts")]
    public void Intervals_cover_the_truth_95_times_in_100(string kind)
    {
        const int Fits = 2000;
        var random = new Random(1);
        int rows = kind == "equal noise" ? 12 : 200;
        double[] times = [.. Enumerable.Range(0, rows).Select(row => 3.0 * row / rows)], truth = [2, 0.7];
        int[] covered = new int[3];
        for (int fits = 0; fits < Fits; fits++)
        {
            double Noise(double time) => Normal.Sample(random, 0, kind == "equal noise" ? 0.1 : 0.02 + (0.1 * time * time));
            var counts = new Counts(times, kind == "counts" ? [.. times.Select(time => (double)Poisson.Sample(random, Math.Exp(2 + (0.7 * time))))] : []);
            var fading = new Fading(times, [.. times.Select(time => (2 * Math.Exp(-0.7 * time)) + Noise(time))]);
            var summary = kind == "counts" ? counts.Summarize(counts.Fit(truth)) : fading.Summarize(fading.Fit(truth));
            (double Lower, double Upper)[] intervals = kind == "unequal noise"
                ? [summary.RobustInterval(0), summary.RobustInterval(1), summary.Interval(0)]
                : [summary.Interval(0), summary.Interval(1), kind == "counts" ? summary.RobustInterval(0) : summary.ProfileInterval(0)];
            for (int k = 0; k < 3; k++)
                covered[k] += intervals[k].Lower <= truth[k % 2] && truth[k % 2] <= intervals[k].Upper ? 1 : 0;
        }

        // Under unequal noise the usual interval must fail, or the sandwich has shown nothing.
        Assert.All(covered[..2], count => Assert.InRange(count, 0.93 * Fits, 0.97 * Fits));
        Assert.Equal(kind != "unequal noise", covered[2] >= 0.93 * Fits && covered[2] <= 0.97 * Fits);
    }
}
