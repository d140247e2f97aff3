using System.Numerics;

namespace Composable.Tests.Solving;

/// <summary>The presets on a sum that offers no more than a generated model does.</summary>
public class OwnSumTests
{
    private static readonly string[] Noisy = ["sgd", "obfgs", "res", "olbfgs", "sqn", "adam", "adagrad"];

    private static readonly string[] Precise =
    [
        "lbfgs", "bfgs", "accelerated-bfgs", "sag", "saga", "sarah", "svrg", "svrg-lbfgs", "svrg-lbfgs-fast", "svrg-partitioned",
        "block-gauss", "block-prev", "block-fact", "block-accelerated", "sketched", "proximal-newton", "wide", "nonlinear-cg",
    ];

    public static TheoryData<string> Presets => [.. Noisy, .. Precise];

    public static TheoryData<string> PresetsWithoutProducts =>
        ["sgd", "sag", "saga", "sarah", "svrg", "sketched", "proximal-newton", "wide"];

    [Fact]
    public void Every_solver_of_the_command_line_is_covered() => Assert.Empty(Cli.SolverTable.Names.Skip(1).Except([.. Noisy, .. Precise]));

    [Theory]
    [MemberData(nameof(Presets))]
    public void A_preset_solves_a_model_in_both_precisions(string preset)
    {
        var terms = Mild();
        var options = new SolverOptions { MaxPasses = Noisy.Contains(preset) ? 60 : 400 };
        AssertSolved(preset, terms, Run<double>(preset, terms, options).Point, 1e-8);
        AssertSolved(preset, terms, [.. Run<float>(preset, terms, options).Point.Select(entry => (double)entry)], 1e-5);
    }

    [Theory]
    [MemberData(nameof(PresetsWithoutProducts))]
    public void Gradients_alone_are_enough_where_curvature_is_only_estimated(string preset)
    {
        var terms = Mild();
        var result = RunWithoutProducts(preset, new BareSum(terms), new double[terms.Dimension], new() { MaxPasses = 300 });
        AssertSolved(preset, terms, result.Point, 1e-8);
    }

    /// <summary>The rates at the start are far below those at the optimum, and so is the curvature.</summary>
    [Theory]
    [InlineData("sag")]
    [InlineData("saga")]
    [InlineData("svrg")]
    public void A_first_order_method_recovers_from_a_smoothness_that_was_too_low(string preset)
    {
        var terms = new CountTerms(600, groups: 3);
        Assert.InRange(terms.Gap(Run<double>(preset, terms, new()).Point), 0, 1e-8);
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void An_iteration_allocates_nothing(string preset)
    {
        var terms = new ChoiceTerms(600, features: 6, correlation: 0.9, decades: 1);
        long first = 0, last = 0;
        var options = new SolverOptions
        {
            MaxPasses = 20,
            Workspace = new Workspace(),
            Observer = _ =>
            {
                last = GC.GetAllocatedBytesForCurrentThread();
                first = first == 0 ? last : first;
                return true;
            },
        };

        // The first run sizes the workspace, and a collection can move the counter. An allocation would show in every run.
        Assert.Contains(0, Enumerable.Range(0, 4).Select(_ =>
        {
            first = 0;
            Run<double>(preset, terms, options);
            return last - first;
        }));
    }

    [Fact]
    public void Weighted_sampling_takes_rows_without_weights_to_weigh_alike()
    {
        var terms = Mild();
        Assert.InRange(terms.Gap(WeightedSvrg.Minimize(new OwnModel<double>(terms), new double[terms.Dimension]).Point), 0, 1e-8);
    }

    [Fact]
    public void An_online_run_estimates_its_smoothness_from_the_first_batch()
    {
        var terms = Mild();
        var online = SgdSolver.StartOnline<double>(new double[terms.Dimension]);
        for (int step = 0; step < 300; step++)
            online.Step(new BareSum(terms));

        Assert.InRange(terms.Gap(online.GetPoint()), 0, 1e-3);
    }

    private static ChoiceTerms Mild() => new(500, features: 4, correlation: 0.3, decades: 0.3) { L2 = 0.01 };

    /// <summary>The start is about a quarter above the minimum.</summary>
    private static void AssertSolved(string preset, Terms terms, double[] point, double gap) =>
        Assert.InRange(terms.Gap(point), 0, Noisy.Contains(preset) ? 5e-3 : gap);

    private static SolverResult<T> Run<T>(string preset, Terms terms, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var model = new OwnModel<T>(terms);
        var start = new T[terms.Dimension];
        return preset switch
        {
            "sqn" => SqnSolver.Minimize<T, OwnModel<T>>(model, start, new(options)),
            "svrg-lbfgs" => SvrgLbfgsSolver.Minimize<T, OwnModel<T>>(model, start, new(options)),
            "svrg-lbfgs-fast" => SvrgLbfgsFastSolver.Minimize<T, OwnModel<T>>(model, start, new(options)),
            "svrg-partitioned" => SvrgPartitionedSolver.Minimize<T, OwnModel<T>>(model, start, new(options)),
            "block-gauss" => BlockGaussSolver.Minimize<T, OwnModel<T>>(model, start, new(options)),
            "block-prev" => BlockPrevSolver.Minimize<T, OwnModel<T>>(model, start, new(options)),
            "block-fact" => BlockFactSolver.Minimize<T, OwnModel<T>>(model, start, new(options)),
            "block-accelerated" => BlockAcceleratedSolver.Minimize<T, OwnModel<T>>(model, start, new(options)),
            _ => RunWithoutProducts(preset, model, start, options),
        };
    }

    private static SolverResult<T> RunWithoutProducts<T, TSum>(string preset, TSum sum, T[] start, SolverOptions options)
        where T : unmanaged, IFloatingPointIeee754<T>
        where TSum : IFiniteSum<T> => preset switch
        {
            "lbfgs" => LbfgsSolver.Minimize<T, TSum>(sum, start, new(options)),
            "bfgs" => BfgsSolver.Minimize<T, TSum>(sum, start, new(options)),
            "accelerated-bfgs" => AcceleratedBfgsSolver.Minimize<T, TSum>(sum, start, new(options)),
            "sgd" => SgdSolver.Minimize<T, TSum>(sum, start, new(options)),
            "sag" => SagSolver.Minimize<T, TSum>(sum, start, new(options)),
            "saga" => SagaSolver.Minimize<T, TSum>(sum, start, new(options)),
            "sarah" => SarahSolver.Minimize<T, TSum>(sum, start, new(options)),
            "svrg" => SvrgSolver.Minimize<T, TSum>(sum, start, new(options)),
            "obfgs" => ObfgsSolver.Minimize<T, TSum>(sum, start, new(options)),
            "res" => ResSolver.Minimize<T, TSum>(sum, start, new(options)),
            "olbfgs" => OlbfgsSolver.Minimize<T, TSum>(sum, start, new(options)),
            "nonlinear-cg" => NonlinearCgSolver.Minimize<T, TSum>(sum, start, new(options)),
            "adam" => AdamSolver.Minimize<T, TSum>(sum, start, new(options)),
            "adagrad" => AdaGradSolver.Minimize<T, TSum>(sum, start, new(options)),
            "sketched" => SketchedSolver.Minimize<T, TSum>(sum, start, new(options)),
            "proximal-newton" => ProximalNewtonSolver.Minimize<T, TSum>(sum, start, new(options)),
            "wide" => WideSolver.Minimize<T, TSum>(sum, start, new(options)),
            _ => throw new ArgumentException($"No preset is called {preset}.", nameof(preset)),
        };
}

[Solver, Svrg, WeightedSampling]
internal static partial class WeightedSvrg;
