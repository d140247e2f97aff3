namespace Composable.Benchmarks.Experiments;

// Each strategy with a step of its own, and from the paper's random start as well as from zero.
internal static partial class RevisitedExperiments
{
    public static void RunControls(Page page)
    {
        var data = DataSets.UnitNews();
        var random = new RandomSource(1);
        double[] zero = new double[data.Columns], normal = new double[data.Columns];
        random.FillGaussian<double>(normal);

        double[] shortSteps = [0.03, 0.01, 0.003], longSteps = [0.1, 0.03];
        (string Name, Method Run, double[] Steps, double[][] Starts)[] methods =
        [
            ("geometric average", static (f, x, o, step) => OptionIV.Minimize(f, x, new(o)
            {
                Step = step, BatchSize = f.Batch(), EpochLength = f.Epoch(), HessianBatchSize = f.HessianBatch(),
            }), [0.1, .. shortSteps], [zero, normal]),
            ("+ growing anchor, q = 8", GrowingOver(8), shortSteps, [zero, normal]),
            ("+ growing anchor, q = 2", GrowingOver(2), [0.1, .. shortSteps], [zero, normal]),
            ("+ partitions", static (f, x, o, step) => Partitioned.Minimize(f, x, new(o)
            {
                Step = step, BatchSize = f.Batch(), EpochLength = f.Epoch(),
            }), longSteps, [zero]),
        ];
        LinearProblem<double>[] problems = [LinearProblem.Logistic(data, intercept: false), LinearProblem.Squared(data, intercept: false)];
        foreach (var problem in problems)
        {
            var study = new Study(problem.LossName, problem, Passes);
            page.Table(
                $"news20, {problem.LossName}",
                ["method", "start", "best step", $"least error in {Passes} passes"],
                from method in methods
                from start in method.Starts
                let curve = study.AtBestStep(method.Name, (f, _, o, step) => method.Run(f, start, o, step), method.Steps)
                select new object[] { method.Name, start == zero ? "zero" : "normal", curve.Step, curve.LeastError });
        }
    }

    private static Method GrowingOver(int epochs) => (f, x, o, step) => Growing.Minimize(f, x, new(o)
    {
        Step = step,
        GrowingEpochs = epochs,
        BatchSize = f.Batch(),
        EpochLength = f.Epoch(),
        HessianBatchSize = f.HessianBatch(),
    });
}
