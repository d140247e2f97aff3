using System.CommandLine;

namespace Composable.Cli.Commands;

internal sealed class SolversCommand : Command
{
    public SolversCommand(Terminal terminal)
        : base("solvers", "List the solvers, each with the attributes that declare it.") => SetAction(_ =>
    {
        foreach (var solver in SolverTable.All)
            terminal.Results.WriteLine($"{solver.Name,-19}{solver.Declaration}");
    });
}
