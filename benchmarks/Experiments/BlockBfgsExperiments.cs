namespace Composable.Benchmarks.Experiments;

/// <summary>Gower, Goldfarb and Richtárik 2016, section 5.</summary>
internal static partial class BlockBfgsExperiments
{
    private const double Passes = 30;

    private static readonly string[] Sets = ["a9a", "w8a", "phishing", "covtype_20k_binary.converted"];

    private static readonly double[] Steps =
        [1, .. Enumerable.Range(1, 8).SelectMany(power => new[] { 5 * Math.Pow(10, -power), Math.Pow(10, -power) })];

    public static void Run(Page page)
    {
        foreach (string name in Sets)
        {
            var problem = LinearProblem.Logistic(DataSets.Load(name));
            var study = new Study(name.Split('_')[0], problem, Passes);
            int batch = problem.Batch();
            int epoch = problem.Epoch();
            int columns = problem.Columns();
            Curve[] curves =
            [
                study.AtBestStep("gauss", (f, x, o, step) => Gauss.Minimize(
                    f, x, new(o) { Step = step, BatchSize = batch, EpochLength = epoch, SketchSize = columns }), Steps),
                study.AtBestStep("prev", (f, x, o, step) => Prev.Minimize(
                    f, x, new(o) { Step = step, BatchSize = batch, EpochLength = epoch, SketchSize = columns }), Steps),
                study.AtBestStep("fact", (f, x, o, step) => Fact.Minimize(
                    f, x, new(o) { Step = step, BatchSize = batch, EpochLength = epoch, SketchSize = columns }), Steps),
                study.AtBestStep("SVRG + L-BFGS", (f, x, o, step) => Moritz.Minimize(
                    f, x, new(o) { Step = step, BatchSize = batch, EpochLength = epoch, HessianBatchSize = MoritzBatch(f.Rows) }), Steps),
                study.AtBestStep("SVRG", (f, x, o, step) => PlainSvrg.Minimize(
                    f, x, new(o) { Step = step, BatchSize = batch, EpochLength = epoch }), Steps),
            ];
            study.Report(page, "the five methods", curves, byTime: true);
        }

        var w8a = LinearProblem.Logistic(DataSets.Load("w8a"));
        var sweeps = new Study("w8a", w8a, Passes);
        Sweep(page, sweeps, "memory M", [1, 2, 4, 8, 16], (options, size) => options with { Memory = size });
        Sweep(page, sweeps, "Hessian batch", [16, 64, 223, 1024, 4096],
            (options, size) => options with { HessianBatchSize = size, ShareBatch = false });
        Sweep(page, sweeps, "both batches", [32, 100, 223, 724, 4096],
            (options, size) => options with { BatchSize = size, EpochLength = w8a.Rows / size });
        Sweep(page, sweeps, "directions L", [1, 4, 8, 17, 34], (options, size) => options with { SketchSize = size });
    }

    private static int MoritzBatch(int rows) => (int)Math.Min(5 * Math.Sqrt(rows), Math.Pow(rows, 2.0 / 3));

    private static void Sweep(Page page, Study study, string topic, int[] sizes, Func<Prev.Options, int, Prev.Options> set)
    {
        Method WithSize(int size) => (f, x, o, step) =>
        {
            var paper = new Prev.Options(o) { Step = step, BatchSize = f.Batch(), EpochLength = f.Epoch(), SketchSize = f.Columns() };
            return Prev.Minimize(f, x, set(paper, size));
        };
        study.Report(page, $"prev by {topic}", [.. sizes.Select(size => study.AtBestStep($"{size}", WithSize(size), Steps[..9]))]);
    }

    [Solver, Svrg, UniformSampling, PreviousDirectionsSketch, HessianProducts(ShareBatch = true)]
    [IdentityInitialMetric, BlockLbfgs(Memory = 5), ConstantStep]
    internal static partial class Prev;

    [Solver, Svrg, UniformSampling, IdentityInitialMetric, IdentityMetric, ConstantStep]
    internal static partial class PlainSvrg;

    [Solver, Svrg, UniformSampling, AveragedIteratesSketch(Period = PaperSizes.Period), HessianProducts]
    [ScaledInitialMetric, Lbfgs(Memory = 10), ConstantStep]
    internal static partial class Moritz;

    [Solver, Svrg, UniformSampling, GaussianSketch, HessianProducts(ShareBatch = true)]
    [IdentityInitialMetric, BlockLbfgs(Memory = 5), ConstantStep]
    private static partial class Gauss;

    [Solver, Svrg, UniformSampling, SelfConditioningSketch, HessianProducts(ShareBatch = true)]
    [IdentityInitialMetric, FactoredBlockLbfgs(Memory = 5), ConstantStep]
    private static partial class Fact;
}
