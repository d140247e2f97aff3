namespace Composable.Benchmarks.Experiments;

/// <summary>Gower, Hanzely, Richtárik and Stich 2018, figure 2.</summary>
internal static partial class AcceleratedBfgsExperiments
{
    private const double Target = 1e-8;

    private static readonly double[] Steps = [0.125, 0.25, 0.5, 1];

    public static void Run(Page page)
    {
        foreach (string name in (string[])["phishing", "mushrooms", "australian", "splice"])
        {
            var study = new Study(name, LinearProblem.Logistic(DataSets.Load(name).Standardized()), passes: 400);
            var accelerated =
                from nu in (double[])[1, 3, 10, 30, 100]
                from mu in (double[])[0.5 / nu, 0.1 / nu, 0.01 / nu, 0.001 / nu]
                from step in Steps
                let label = $"μ {mu:0.#e0}, ν {nu}"
                select study.Run(label, (f, x, o, _) => Accelerated.Minimize(f, x, new(o) { Step = step, Mu = mu, Nu = nu }), step);
            var classic = Steps.Select(step => study.Run("BFGS", (f, x, o, _) => Classic.Minimize(f, x, new(o) { Step = step }), step));
            Curve[] curves = [Fastest(classic), Fastest(accelerated)];
            var rows = curves.Select(curve => new object[] { curve.Name, curve.Step, curve.IterationsTo(Target) });
            page.Table(name, ["method", "step", "iterations to 1e-8"], rows);
            study.Plot(page, "BFGS with and without acceleration", curves, "iterations", point => point.Iterations);
        }
    }

    private static Curve Fastest(IEnumerable<Curve> curves) => curves.MinBy(curve => (curve.IterationsTo(Target), curve.LeastError))!;

    [Solver, IdentityInitialMetric, Bfgs, ConstantStep]
    private static partial class Classic;

    [Solver, IdentityInitialMetric, AcceleratedBfgs, ConstantStep]
    private static partial class Accelerated;
}
