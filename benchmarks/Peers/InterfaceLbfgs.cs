
namespace Composable.Benchmarks.Peers;

/// <summary>The default solver's own components, put together at run time and called indirectly, as a library without a generator would.</summary>
internal static class InterfaceLbfgs
{
    private static readonly SolverOptions Options = new();

    private delegate void Hook(ref SolverState<double> state);

    public static double[] Minimize(IObjective<double> objective, double[] start)
    {
        IInitialMetric<double> initial = default(AdaptiveInitialMetric<double, AnyDimension>);
        var (sketch, metric) = (default(SecantSketch<double, AnyDimension>), new Lbfgs<double, AnyDimension>(10));
        var (search, test) = (new WolfeLineSearch<double, AnyDimension>(0.9), default(ToleranceTest<double>));
        Hook[] assess = [(ref s) => default(FullGradient<double>).Evaluate(ref s, ref objective), (ref s) => sketch.PairWithAnchor(ref s)];
        Hook[] learn = [(ref s) => Unboxed(initial).Learn(ref s), (ref s) => metric.Learn(ref s)];
        Hook[] step = [(ref s) => metric.Direction(ref s, ref initial), (ref s) => search.Search(ref s, ref objective)];
        Hook[] judge = [(ref s) => test.Test(ref s), (ref s) => test.Examine(ref s, ref objective), (ref s) => Unboxed(initial).Prepare(ref s)];
        var state = new SolverState<double>(start.Length, start, Options);
        sketch.Initialize(ref state);
        metric.Initialize(ref state);
        test.Initialize(ref state, ref objective);
        while (Run(assess, ref state) && state.Accept() && Run(judge, ref state) && !state.ShouldStop())
        {
            state.BeginStep();
            if (sketch.HasPair())
                Run(learn, ref state);

            Run(step, ref state);
        }

        double[] point = state.Finish("").Point;
        state.Dispose();
        return point;
    }

    private static ref AdaptiveInitialMetric<double, AnyDimension> Unboxed(object box) => ref System.Runtime.CompilerServices.Unsafe.Unbox<AdaptiveInitialMetric<double, AnyDimension>>(box);

    private static bool Run(Hook[] hooks, ref SolverState<double> state)
    {
        foreach (var hook in hooks)
            hook(ref state);

        return true;
    }
}
