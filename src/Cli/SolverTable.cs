using Composable.Presets;

namespace Composable.Cli;

internal delegate SolverResult<double> Minimizer(LinearProblem<double> problem, double[] start, SolverOptions options, double step);

/// <param name="Name">Its name after --solver.</param>
/// <param name="Declaration">The attributes that make it.</param>
/// <param name="TakesStep">Whether --step applies. A step of 0 leaves the choice to the solver.</param>
/// <param name="Minimize">Runs it.</param>
internal sealed record NamedSolver(string Name, string Declaration, bool TakesStep, Minimizer Minimize);

/// <summary>The library's presets under their command-line names. The first is the default.</summary>
internal static class SolverTable
{
    public static IReadOnlyList<NamedSolver> All { get; } =
    [
        new("lbfgs", LbfgsSolver.Declaration, false, static (f, x, o, _) => LbfgsSolver.Minimize(f, x, new(o))),
        new("svrg-lbfgs", SvrgLbfgsSolver.Declaration, true, static (f, x, o, step) => SvrgLbfgsSolver.Minimize(f, x, new(o) { Step = step })),
    ];

    public static IReadOnlyList<string> Names { get; } = [.. All.Select(static solver => solver.Name)];

    public static NamedSolver Find(string name) => All.First(solver => solver.Name == name);
}
