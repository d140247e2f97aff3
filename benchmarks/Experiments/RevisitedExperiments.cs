using static Composable.Benchmarks.Experiments.BlockBfgsExperiments;

namespace Composable.Benchmarks.Experiments;

/// <summary>Zhao, Haskell and Tan 2017, section 7. The rows have unit norm, so importance sampling is uniform sampling.</summary>
internal static partial class RevisitedExperiments
{
    private const double Step = 0.01;
    private const double Passes = 36;

    private static readonly double[] Steps = [1, 0.1, 0.01, 1e-3, 1e-4];

    /// <summary>Without a metric to lengthen them, steps on rows of unit norm have to be far longer.</summary>
    private static readonly double[] FirstOrderSteps = [300, 100, 30, 10, 3, 1];

    public static void Run(Page page)
    {
        var data = DataSets.UnitNews();
        LinearProblem<double>[] problems = [LinearProblem.Logistic(data, intercept: false), LinearProblem.Squared(data, intercept: false)];
        foreach (var problem in problems)
        {
            var study = new Study($"news20, {problem.LossName}", problem, Passes);
            int batch = problem.Batch();
            int epoch = problem.Epoch();
            int hessianBatch = problem.HessianBatch();
            var geometric = study.Run("geometric average", (f, x, o, _) => OptionIV.Minimize(
                f, x, new(o) { BatchSize = batch, EpochLength = epoch, HessianBatchSize = hessianBatch }), Step);
            Curve[] selections =
            [
                study.Run("uniform sample", (f, x, o, _) => OptionI.Minimize(
                    f, x, new(o) { BatchSize = batch, EpochLength = epoch, HessianBatchSize = hessianBatch }), Step),
                study.Run("uniform average", (f, x, o, _) => OptionII.Minimize(
                    f, x, new(o) { BatchSize = batch, EpochLength = epoch, HessianBatchSize = hessianBatch }), Step),
                study.Run("geometric sample", (f, x, o, _) => OptionIII.Minimize(
                    f, x, new(o) { BatchSize = batch, EpochLength = epoch, HessianBatchSize = hessianBatch }), Step),
                geometric,
                study.Run("last iterate", (f, x, o, step) => Moritz.Minimize(
                    f, x, new(o) { Step = step, BatchSize = batch, EpochLength = epoch, HessianBatchSize = hessianBatch }), Step),
            ];
            study.Report(page, "the five selections", selections);
            Curve[] strategies =
            [
                geometric,
                study.Run("+ growing anchor", (f, x, o, _) => Growing.Minimize(
                    f, x, new(o) { BatchSize = batch, EpochLength = epoch, HessianBatchSize = hessianBatch }), Step),
                study.Run("+ partitions", (f, x, o, _) => Partitioned.Minimize(
                    f, x, new(o) { BatchSize = batch, EpochLength = epoch }), Step),
                study.Run("all together", (f, x, o, _) => Together.Minimize(
                    f, x, new(o) { BatchSize = batch, EpochLength = epoch }), Step),
                study.AtBestStep("SVRG", (f, x, o, step) => PlainSvrg.Minimize(
                    f, x, new(o) { Step = step, BatchSize = batch, EpochLength = epoch }), FirstOrderSteps),
                study.AtBestStep("Moritz", (f, x, o, step) => Moritz.Minimize(
                    f, x, new(o) { Step = step, BatchSize = batch, EpochLength = epoch, HessianBatchSize = hessianBatch }), Steps),
                study.AtBestStep("Gower (prev)", (f, x, o, step) => Prev.Minimize(
                    f, x, new(o) { Step = step, BatchSize = batch, EpochLength = epoch, SketchSize = 4 }), Steps),
            ];
            study.Report(page, "the strategies and their rivals", strategies);
        }
    }

    [Solver, Svrg, UniformSampling, AveragedIteratesSketch(Period = PaperSizes.Period), HessianProducts]
    [ScaledInitialMetric, Lbfgs(Memory = 10), ConstantStep(Size = Step), UniformSample]
    private static partial class OptionI;

    [Solver, Svrg, UniformSampling, AveragedIteratesSketch(Period = PaperSizes.Period), HessianProducts]
    [ScaledInitialMetric, Lbfgs(Memory = 10), ConstantStep(Size = Step), UniformAverage]
    private static partial class OptionII;

    [Solver, Svrg, UniformSampling, AveragedIteratesSketch(Period = PaperSizes.Period), HessianProducts]
    [ScaledInitialMetric, Lbfgs(Memory = 10), ConstantStep(Size = Step), GeometricSample]
    private static partial class OptionIII;

    [Solver, Svrg, UniformSampling, AveragedIteratesSketch(Period = PaperSizes.Period), HessianProducts]
    [ScaledInitialMetric, Lbfgs(Memory = 10), ConstantStep(Size = Step), GeometricAverage]
    private static partial class OptionIV;

    [Solver, GrowingSvrg(Epochs = 8, Growth = 3), UniformSampling, AveragedIteratesSketch(Period = PaperSizes.Period), HessianProducts]
    [ScaledInitialMetric, Lbfgs(Memory = 10), ConstantStep(Size = Step), GeometricAverage]
    private static partial class Growing;

    [Solver, Svrg, UniformSampling, AveragedIteratesSketch(Period = PaperSizes.Period)]
    [IdentityInitialMetric, PartitionedLbfgs(Partitions = 5, Memory = 10), ConstantStep(Size = Step), GeometricAverage]
    private static partial class Partitioned;

    [Solver, GrowingSvrg(Epochs = 8, Growth = 3), LipschitzSampling, AveragedIteratesSketch(Period = PaperSizes.Period)]
    [IdentityInitialMetric, PartitionedLbfgs(Partitions = 5, Memory = 10), ConstantStep(Size = Step), GeometricAverage]
    private static partial class Together;
}
