using System.Diagnostics;

namespace Composable.Benchmarks.Experiments;

/// <summary>Mokhtari and Ribeiro 2015, sections 4.1 and 4.2.</summary>
internal static partial class OnlineExperiments
{
    private const int Rows = 10_000;
    private const int Vectors = 40_000;
    private const int VectorsInEpoch = 1_000;
    private const int Seeds = 21;

    public static void Run(Page page)
    {
        foreach (var (dimension, target) in ((int, double)[])[(100, 1e-4), (1000, 1e-5)])
        {
            (string Name, int Batch, int Seeds, Method Run, double[] Steps)[] methods =
            [
                ("oLBFGS", 5, Seeds, static (f, x, o, _) => Olbfgs.Minimize(f, x, new(o)), [0.02]),
                ("oBFGS", 5, dimension == 100 ? Seeds : 3, static (f, x, o, _) => Obfgs.Minimize(f, x, new(o)), [0.02]),
                ("RES", 5, dimension == 100 ? Seeds : 1, static (f, x, o, _) => Res.Minimize(f, x, new(o)), [0.02]),
                ("SGD", 1, Seeds, static (f, x, o, step) => Sgd.Minimize(f, x, new(o) { Step = step }), [0.1, 0.02, 0.004, 0.001]),
                ("SAG", 1, Seeds, static (f, x, o, step) => Sag.Minimize(f, x, new(o) { Step = step }), [0.1, 0.02, 0.004, 0.001]),
            ];
            var problems = Enumerable.Range(0, Seeds).Select(seed => Problem(dimension, seed)).ToList();
            var results = (
                from method in methods
                let step = method.Steps.Length == 1
                    ? method.Steps[0]
                    : method.Steps.MinBy(step => Trace(problems[0], 0, method.Run, method.Batch, step)[^1].Value)
                let runs = problems.Take(method.Seeds).Select((problem, seed) => Trace(problem, seed, method.Run, method.Batch, step))
                select (method.Name, Step: step, Runs: runs.ToList())).ToList();

            page.Table(
                $"d = {dimension}",
                ["method", "ε₀", "seeds", "mean F after 40,000 rows", $"runs that reach F = {target:0e0}", "their mean seconds to it"],
                from result in results
                let arrivals = result.Runs.SelectMany(run => run.Where(point => point.Value <= target).Take(1)).ToList()
                let meanValue = result.Runs.Average(run => run[^1].Value)
                let meanSeconds = arrivals.Select(point => point.Seconds).DefaultIfEmpty(double.NaN).Average()
                select new object[] { result.Name, result.Step, result.Runs.Count, meanValue, arrivals.Count, meanSeconds });
            page.Plot(
                $"Squared hinge, d = {dimension}",
                "rows processed",
                "mean objective",
                results.Select(result => (result.Name, MeanCurve(result.Runs))));
        }
    }

    /// <summary>The mean objective against the rows processed. A run that ended early keeps its last value.</summary>
    private static IEnumerable<(double Rows, double Value)> MeanCurve(List<List<(double Value, double Seconds)>> runs) =>
        Enumerable.Range(0, (Vectors / VectorsInEpoch) + 1)
            .Select(epoch => ((double)epoch * VectorsInEpoch, runs.Average(run => run[Math.Min(epoch, run.Count - 1)].Value)));

    /// <summary>The paper does not give its start, so the first-order methods are tried from a random one too.</summary>
    public static void RunControls(Page page)
    {
        const int ControlSeeds = 5;
        double[] steps = [2, 0.5, 0.1, 0.02, 0.004, 0.001];
        Method sgd = static (f, x, o, step) => Sgd.Minimize(f, x, new(o) { Step = step });
        (string Name, int Batch, Method Run, double[] Steps)[] methods =
        [
            ("oLBFGS", 5, static (f, x, o, _) => Olbfgs.Minimize(f, x, new(o)), [0.02]),
            ("SGD, oLBFGS's step", 1, sgd, [0.02]),
            ("SGD, tuned", 1, sgd, steps),
            ("SAG, tuned", 1, static (f, x, o, step) => Sag.Minimize(f, x, new(o) { Step = step }), steps),
        ];
        double MeanValue(List<LinearProblem<double>> problems, Method method, int batch, double step, double width) => problems
            .Select((problem, seed) =>
            {
                var random = new Random(Seeds + seed);
                double[] start = [.. Enumerable.Range(0, problem.Dimension).Select(_ => width * ((2 * random.NextDouble()) - 1))];
                var options = new SolverOptions { Tolerance = 0, Seed = seed, MaxIterations = Vectors / batch };
                return method(problem, start, options, step).Value;
            })
            .Average();

        page.Table(
            $"Mean F after 40,000 rows, over {ControlSeeds} seeds",
            ["d", "start", .. methods.Select(method => method.Name)],
            from dimension in (int[])[100, 1000]
            let problems = Enumerable.Range(0, ControlSeeds).Select(seed => Problem(dimension, seed)).ToList()
            from width in (double[])[0, 1]
            let values = methods.Select(method => method.Steps.Min(step => MeanValue(problems, method.Run, method.Batch, step, width)))
            select (object[])[dimension, width == 0 ? "zero" : "uniform in [−1, 1]", .. values]);
    }

    /// <summary>The objective after each epoch, and the time without that of the evaluations that watch it.</summary>
    private static List<(double Value, double Seconds)> Trace(
        LinearProblem<double> problem, int seed, Method method, int batch, double step)
    {
        double[] zero = new double[problem.Dimension], gradient = new double[problem.Dimension];
        double watching = Enumerable.Range(0, 3).Min(_ =>
        {
            long start = Stopwatch.GetTimestamp();
            problem.Evaluate(zero, gradient);
            return Stopwatch.GetElapsedTime(start).TotalSeconds;
        });
        var points = new List<(double, double)>();
        bool Record(SolverProgress progress)
        {
            points.Add((progress.Value, progress.Elapsed.TotalSeconds - ((points.Count + 1) * watching)));
            return true;
        }

        method(problem, zero, new SolverOptions { Tolerance = 0, Seed = seed, MaxIterations = Vectors / batch, Observer = Record }, step);
        return points;
    }

    private static LinearProblem<double> Problem(int dimension, int seed)
    {
        var random = new Random(seed);
        double[] labels = [.. Enumerable.Range(0, Rows).Select(row => row % 2 == 0 ? 1.0 : -1.0)], values = new double[Rows * dimension];
        for (int i = 0; i < values.Length; i++)
            values[i] = (float)(random.NextDouble() - 0.5 + (0.3 * labels[i / dimension]));

        var data = new Dataset<double>(DataMatrix.Dense<double>(values, Rows, dimension), labels);
        return LinearProblem.SquaredHinge(data, l2: 1e-4, intercept: false);
    }

    [Solver, Minibatch(BatchSize = 5, EpochLength = VectorsInEpoch / 5), UniformSampling, SecantSketch]
    [ScaledInitialMetric, Lbfgs(Memory = 10), DecayingStep(Initial = 0.02, HalvingTime = 100)]
    private static partial class Olbfgs;

    [Solver, Minibatch(BatchSize = 5, EpochLength = VectorsInEpoch / 5), UniformSampling, SecantSketch]
    [SmoothnessInitialMetric, Bfgs, DecayingStep(Initial = 0.02, HalvingTime = 100)]
    private static partial class Obfgs;

    [Solver, Minibatch(BatchSize = 5, EpochLength = VectorsInEpoch / 5), UniformSampling, SecantSketch]
    [SmoothnessInitialMetric, RegularizedBfgs(Delta = 5e-5, Gamma = 1e-4), DecayingStep(Initial = 0.02, HalvingTime = 100)]
    private static partial class Res;

    [Solver, Minibatch(BatchSize = 1, EpochLength = VectorsInEpoch), UniformSampling, IdentityMetric, DecayingStep(HalvingTime = 100)]
    private static partial class Sgd;

    [Solver, Sag(BatchSize = 1, EpochLength = VectorsInEpoch), UniformSampling, IdentityMetric, DecayingStep(HalvingTime = 100)]
    private static partial class Sag;
}
