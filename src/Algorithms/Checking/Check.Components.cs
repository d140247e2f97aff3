using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;

namespace Composable.Authoring;

// Tests of a component by itself, on a small random problem.
public static partial class Check
{
    private const int Rows = 12;
    private const int Variables = 5;
    private const int Steps = 6;

    /// <summary>The identities that are tested are exact, so this only has to be well above rounding error.</summary>
    private const double IdentityTolerance = 1e-8;

    /// <summary>Any step and penalty will do that are not 0 or 1, where a missing term or factor would not show.</summary>
    private const double ArbitraryStep = 0.3, ArbitraryPenalty = 0.7;

    /// <summary>Tests that H·Y = D after each of several updates, from H₀ = I and with a Hessian whose eigenvalues are near 1.</summary>
    /// <param name="metric">The component's struct for double, such as <c>new BlockBfgs&lt;double&gt;()</c>.</param>
    /// <param name="columns">The columns of each sketch, from 1 to 5.</param>
    [RequiresUnreferencedCode(HookRunner.Reason), RequiresDynamicCode(HookRunner.Reason)]
    public static CheckResult SecantEquation<TMetric>(TMetric metric, int columns = 1)
        where TMetric : struct, ILearningMetric
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(columns, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(columns, Variables);
        var problem = SmallProblem();
        using var run = new HookRunner(problem, default(IdentityInitialMetric<double>), metric);
        ref var state = ref run.State;
        state.UseSketch(columns);
        run.Call(Stage.Initialize);
        var errors = new List<(double Error, string Place)>();
        for (int update = 1; update <= Steps; update++)
        {
            state.Random.FillGaussian(state.Sketch.Directions);
            problem.MultiplyHessian(state.Point, default, state.Sketch.Directions, state.Sketch.Products);
            double[] directions = [.. state.Sketch.Directions], products = [.. state.Sketch.Products];
            run.Call(Stage.Learn);
            for (int column = 0; column < columns; column++)
            {
                Vectors.Scale<double>(products.AsSpan(column * Variables, Variables), -1, state.Gradient);
                run.Call(Stage.Direction);
                double error = Distance(directions.AsSpan(column * Variables, Variables), state.Direction);
                errors.Add((error, $"in column {column} after update {update}"));
            }
        }

        return Worst(errors);
    }

    /// <summary>
    /// Tests that the mean of the estimate over all batches of one row is the gradient, at each of an epoch's first steps.
    /// </summary>
    /// <param name="estimator">
    /// The component's struct for double, such as <c>new Svrg&lt;double&gt;(batchSize: 1, epochLength: 0)</c>.
    /// </param>
    [RequiresUnreferencedCode(HookRunner.Reason), RequiresDynamicCode(HookRunner.Reason)]
    public static CheckResult Unbiased<TEstimator>(TEstimator estimator)
        where TEstimator : struct, IStochasticEstimator
    {
        var problem = SmallProblem();
        var errors = new List<(double Error, string Place)>();
        for (int steps = 1; steps <= Steps; steps++)
        {
            double[] mean = new double[Variables], gradient = new double[Variables];
            for (int lastRow = 0; lastRow < Rows; lastRow++)
            {
                // Each replay has the same history, and differs only in its last batch.
                using var run = new HookRunner(problem, estimator);
                ref var state = ref run.State;
                run.Call(Stage.Initialize, Stage.Evaluate);
                state.Accept();
                run.Call(Stage.Prepare);
                for (int step = 1; step <= steps; step++)
                {
                    state.BeginStep();
                    state.BatchRows.Fill(step == steps ? lastRow : state.Random.Next(Rows));
                    state.BatchWeights.Fill(1.0 / state.BatchWeights.Length);
                    run.Call(Stage.Estimate);
                    if (step == steps)
                        break;

                    state.Random.FillGaussian(state.Direction);
                    state.StepSize = ArbitraryStep;
                    Vectors.AddScaled<double>(state.Point, state.StepSize, state.Direction);
                    run.Call(Stage.Track);
                }

                Vectors.AddScaled<double>(mean, 1.0 / Rows, state.Gradient);
                problem.Evaluate(state.Point, gradient);
            }

            errors.Add((Distance(gradient, mean), $"at step {steps} of an epoch"));
        }

        return Worst(errors);
    }

    private static LinearProblem<double> SmallProblem()
    {
        double[] values = new double[Rows * Variables];
        new RandomSource(1).FillGaussian<double>(values);
        double[] labels = [.. Enumerable.Range(0, Rows).Select(static row => row % 2.0)];
        var data = new Dataset<double>(DataMatrix.Dense<double>(values, Rows, Variables), labels);
        return LinearProblem.Logistic(data, l2: ArbitraryPenalty, intercept: false);
    }

    private static double Distance(ReadOnlySpan<double> expected, ReadOnlySpan<double> found) =>
        NaNAsWorst(TensorPrimitives.Distance(expected, found) / TensorPrimitives.Norm(expected));

    private static double NaNAsWorst(double error) => double.IsNaN(error) ? double.PositiveInfinity : error;

    private static CheckResult Worst(List<(double Error, string Place)> errors)
    {
        var (error, place) = errors.MaxBy(static entry => entry.Error);
        return new CheckResult(error, IdentityTolerance, place);
    }
}
