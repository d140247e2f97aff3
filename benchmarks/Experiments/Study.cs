using Composable.Presets;

namespace Composable.Benchmarks.Experiments;

internal delegate SolverResult<double> Method(LinearProblem<double> problem, double[] start, SolverOptions options, double step);

/// <summary>A run's progress, with the error relative to the optimum in place of the value.</summary>
internal sealed record Curve(string Name, double Step, List<SolverProgress> Points)
{
    public double LeastError => Points.Min(point => point.Value);

    public double IterationsTo(double error) => Points
        .Where(point => point.Value <= error)
        .Select(point => (double)point.Iterations)
        .DefaultIfEmpty(double.PositiveInfinity)
        .First();
}

/// <summary>One problem on which methods are compared from w = 0, under one budget.</summary>
internal sealed class Study(string title, LinearProblem<double> problem, double passes)
{
    private readonly double _optimum = LbfgsSolver.Minimize(problem, new double[problem.Dimension], new() { Tolerance = 1e-14 }).Value;

    public Curve Run(string name, Method method, double step)
    {
        var points = new List<SolverProgress>();
        bool Record(SolverProgress progress)
        {
            if (!progress.IsEstimate)
                points.Add(progress with { Value = (progress.Value - _optimum) / _optimum });

            return points.Count == 0 || (points[^1].Value is > 1e-12 and < 1e6);
        }

        method(problem, new double[problem.Dimension], new SolverOptions { Tolerance = 0, MaxPasses = passes, Observer = Record }, step);
        return new Curve(name, step, points.Count > 0 ? points : [new SolverProgress { Value = double.PositiveInfinity }]);
    }

    public Curve AtBestStep(string name, Method method, IEnumerable<double> steps) =>
        steps.Select(step => Run(name, method, step)).MinBy(curve => (Math.Max(curve.LeastError, 1e-12), curve.Points[^1].Passes))!;

    public void Report(Page page, string topic, Curve[] curves, bool byTime = false)
    {
        page.Table(
            $"{title}: {topic}",
            ["method", "step", $"least error in {passes} passes", "seconds"],
            curves.Select(curve => new object[] { curve.Name, curve.Step, curve.LeastError, curve.Points[^1].Elapsed.TotalSeconds }));
        Plot(page, topic, curves, "passes", point => point.Passes);
        if (byTime)
            Plot(page, topic, curves, "seconds", point => point.Elapsed.TotalSeconds);
    }

    public void Plot(Page page, string topic, Curve[] curves, string across, Func<SolverProgress, double> position)
    {
        var lines = curves.Select(curve => (curve.Name, curve.Points.Select(point => (position(point), point.Value))));
        page.Plot($"{title}: {topic}", across, "relative error", lines);
    }
}
