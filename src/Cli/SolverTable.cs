using Composable.Presets;

namespace Composable.Cli;

internal delegate SolverResult<double> Minimizer(LinearProblem<double> problem, double[] start, SolverOptions options, double step);

/// <param name="Name">Its name after --solver.</param>
/// <param name="Declaration">The attributes that make it.</param>
/// <param name="Step">Its declared step, or null if --step does not apply.</param>
/// <param name="Minimize">Runs it.</param>
internal sealed record NamedSolver(string Name, string Declaration, double? Step, Minimizer Minimize)
{
    public bool IsAutomatic => Name == "auto";

    public SolverResult<double> Fit(LinearProblem<double> problem, SolverOptions options, double? step = null, double[]? start = null)
    {
        try
        {
            return Minimize(problem, start ?? (IsAutomatic ? [] : new double[problem.Dimension]), options, step ?? Step ?? 0);
        }
        catch (NotSupportedException refusal)
        {
            throw new NotSupportedException($"--solver {Name}: {refusal.Message}", refusal);
        }
    }
}

/// <summary>The library's presets under their command-line names. The first is the default.</summary>
internal static class SolverTable
{
    private const string AutoDeclaration = $"{SketchedSolver.Declaration}; for many features {WideSolver.Declaration}; "
        + $"with L1 or bounds {ProximalNewtonSolver.Declaration} or {WorkingSetSolver.Declaration}; and others by shape";

    public static IReadOnlyList<NamedSolver> All { get; } =
    [
        new("auto", AutoDeclaration, null, static (f, x, o, _) => f.Fit(o, x)),
        new("lbfgs", LbfgsSolver.Declaration, null, static (f, x, o, _) => LbfgsSolver.Minimize(f, x, new(o))),
        new("bfgs", BfgsSolver.Declaration, null, static (f, x, o, _) => BfgsSolver.Minimize(f, x, new(o))),
        new("accelerated-bfgs", AcceleratedBfgsSolver.Declaration, null,
            static (f, x, o, _) => AcceleratedBfgsSolver.Minimize(f, x, new(o))),
        new("sgd", SgdSolver.Declaration, SgdSolver.Options.Default.Step,
            static (f, x, o, step) => SgdSolver.Minimize(f, x, new(o) { Step = step })),
        new("sag", SagSolver.Declaration, SagSolver.Options.Default.Step,
            static (f, x, o, step) => SagSolver.Minimize(f, x, new(o) { Step = step })),
        new("saga", SagaSolver.Declaration, SagaSolver.Options.Default.Step,
            static (f, x, o, step) => SagaSolver.Minimize(f, x, new(o) { Step = step })),
        new("sarah", SarahSolver.Declaration, SarahSolver.Options.Default.Step,
            static (f, x, o, step) => SarahSolver.Minimize(f, x, new(o) { Step = step })),
        new("svrg", SvrgSolver.Declaration, SvrgSolver.Options.Default.Step,
            static (f, x, o, step) => SvrgSolver.Minimize(f, x, new(o) { Step = step })),
        new("obfgs", ObfgsSolver.Declaration, ObfgsSolver.Options.Default.Step,
            static (f, x, o, step) => ObfgsSolver.Minimize(f, x, new(o) { Step = step })),
        new("res", ResSolver.Declaration, ResSolver.Options.Default.Step,
            static (f, x, o, step) => ResSolver.Minimize(f, x, new(o) { Step = step })),
        new("olbfgs", OlbfgsSolver.Declaration, OlbfgsSolver.Options.Default.Step,
            static (f, x, o, step) => OlbfgsSolver.Minimize(f, x, new(o) { Step = step })),
        new("sqn", SqnSolver.Declaration, SqnSolver.Options.Default.Step,
            static (f, x, o, step) => SqnSolver.Minimize(f, x, new(o) { Step = step })),
        new("svrg-lbfgs", SvrgLbfgsSolver.Declaration, SvrgLbfgsSolver.Options.Default.Step,
            static (f, x, o, step) => SvrgLbfgsSolver.Minimize(f, x, new(o) { Step = step })),
        new("block-gauss", BlockGaussSolver.Declaration, BlockGaussSolver.Options.Default.Step,
            static (f, x, o, step) => BlockGaussSolver.Minimize(f, x, new(o) { Step = step })),
        new("block-prev", BlockPrevSolver.Declaration, BlockPrevSolver.Options.Default.Step,
            static (f, x, o, step) => BlockPrevSolver.Minimize(f, x, new(o) { Step = step })),
        new("block-fact", BlockFactSolver.Declaration, BlockFactSolver.Options.Default.Step,
            static (f, x, o, step) => BlockFactSolver.Minimize(f, x, new(o) { Step = step })),
        new("block-accelerated", BlockAcceleratedSolver.Declaration, BlockAcceleratedSolver.Options.Default.Step,
            static (f, x, o, step) => BlockAcceleratedSolver.Minimize(f, x, new(o) { Step = step })),
        new("svrg-lbfgs-fast", SvrgLbfgsFastSolver.Declaration, SvrgLbfgsFastSolver.Options.Default.Step,
            static (f, x, o, step) => SvrgLbfgsFastSolver.Minimize(f, x, new(o) { Step = step })),
        new("svrg-partitioned", SvrgPartitionedSolver.Declaration, SvrgPartitionedSolver.Options.Default.Step,
            static (f, x, o, step) => SvrgPartitionedSolver.Minimize(f, x, new(o) { Step = step })),
        new("nonlinear-cg", NonlinearCgSolver.Declaration, null, static (f, x, o, _) => NonlinearCgSolver.Minimize(f, x, new(o))),
        new("adam", AdamSolver.Declaration, AdamSolver.Options.Default.Step,
            static (f, x, o, step) => AdamSolver.Minimize(f, x, new(o) { Step = step })),
        new("adagrad", AdaGradSolver.Declaration, AdaGradSolver.Options.Default.Step,
            static (f, x, o, step) => AdaGradSolver.Minimize(f, x, new(o) { Step = step })),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(static solver => solver.Name)];

    /// <summary>The attributes of the preset that ran, since auto chooses among several.</summary>
    public static string DeclarationOf(NamedSolver solver, string? preset) => preset switch
    {
        nameof(SketchedSolver) => SketchedSolver.Declaration,
        nameof(WideSolver) => WideSolver.Declaration,
        nameof(ProximalNewtonSolver) => ProximalNewtonSolver.Declaration,
        nameof(LbfgsSolver) => LbfgsSolver.Declaration,
        _ => solver.Declaration,
    };

    public static NamedSolver Find(string name) => All.First(solver => solver.Name == name);
}
