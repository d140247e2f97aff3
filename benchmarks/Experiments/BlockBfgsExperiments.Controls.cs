namespace Composable.Benchmarks.Experiments;

// What tells the block update's own effect from that of H₀.
internal static partial class BlockBfgsExperiments
{
    public static void RunControls(Page page)
    {
        (string Name, Method Run, double[] Steps)[] methods =
        [
            ("prev, I", static (f, x, o, step) => Prev.Minimize(f, x, new(o)
            {
                Step = step, BatchSize = f.Batch(), EpochLength = f.Epoch(), SketchSize = f.Columns(),
            }), Steps),
            ("L-BFGS, I", static (f, x, o, step) => UnscaledMoritz.Minimize(f, x, new(o)
            {
                Step = step, BatchSize = f.Batch(), EpochLength = f.Epoch(), HessianBatchSize = MoritzBatch(f.Rows),
            }), Steps),
            ("prev, γI", ScaledPrevWith(options => options), Steps),
            ("L-BFGS, γI", static (f, x, o, step) => Moritz.Minimize(f, x, new(o)
            {
                Step = step, BatchSize = f.Batch(), EpochLength = f.Epoch(), HessianBatchSize = MoritzBatch(f.Rows),
            }), Steps),
            ("prev, γI, its rival's Hessian rows", static (f, x, o, step) =>
                ScaledPrevWith(options => options with { ShareBatch = false, HessianBatchSize = MoritzBatch(f.Rows) })(f, x, o, step), Steps[..7]),
        ];
        page.Table(
            $"The same H₀ for both: least error in {Passes} passes, at the best step",
            ["data", .. methods.Select(method => method.Name)],
            from name in Sets
            let study = new Study(name, LinearProblem.Logistic(DataSets.Load(name)), Passes)
            select (object[])[name.Split('_')[0], .. methods.Select(method => study.AtBestStep(method.Name, method.Run, method.Steps).LeastError)]);

        var w8a = LinearProblem.Logistic(DataSets.Load("w8a"));
        var sweeps = new Study("w8a", w8a, Passes);
        (string Topic, int[] Sizes, Func<ScaledPrev.Options, int, ScaledPrev.Options> Set)[] settings =
        [
            ("memory M", [1, 2, 4, 8, 16], (options, size) => options with { Memory = size }),
            ("Hessian batch", [16, 64, 223, 1024, 4096], (options, size) => options with { HessianBatchSize = size, ShareBatch = false }),
            ("both batches", [32, 100, 223, 724, 4096], (options, size) => options with { BatchSize = size, EpochLength = w8a.Rows / size }),
            ("directions L", [1, 4, 8, 17, 34], (options, size) => options with { SketchSize = size }),
        ];
        page.Table(
            "w8a: prev from H₀ = γI",
            ["setting", "size", "step", $"least error in {Passes} passes"],
            from setting in settings
            from size in setting.Sizes
            let curve = sweeps.AtBestStep("", ScaledPrevWith(options => setting.Set(options, size)), Steps[..7])
            select new object[] { setting.Topic, size, curve.Step, curve.LeastError });
    }

    private static Method ScaledPrevWith(Func<ScaledPrev.Options, ScaledPrev.Options> set) => (f, x, o, step) =>
        ScaledPrev.Minimize(f, x, set(new(o) { Step = step, BatchSize = f.Batch(), EpochLength = f.Epoch(), SketchSize = f.Columns() }));

    [Solver, Svrg, UniformSampling, PreviousDirectionsSketch, HessianProducts(ShareBatch = true)]
    [ScaledInitialMetric, BlockLbfgs(Memory = 5), ConstantStep]
    private static partial class ScaledPrev;

    [Solver, Svrg, UniformSampling, AveragedIteratesSketch(Period = PaperSizes.Period), HessianProducts]
    [IdentityInitialMetric, Lbfgs(Memory = 10), ConstantStep]
    private static partial class UnscaledMoritz;
}
