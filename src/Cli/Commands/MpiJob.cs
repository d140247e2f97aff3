namespace Composable.Cli.Commands;

/// <summary>Runs a command on every rank, with only the first one heard, and ends the job as one whatever happens.</summary>
internal static class MpiJob
{
    public static int Run(Terminal terminal, Func<MpiWorld, Terminal, int> command)
    {
        var world = MpiWorld.Start();
        var own = world.Rank == 0 ? terminal with { IsLive = false } : new Terminal(TextWriter.Null, TextWriter.Null, terminal.Interruption);
        int exit;
        try
        {
            exit = command(world, own);
        }
        catch (Exception fault) when (Faults.IsExpected(fault))
        {
            // A fault that all ranks see is reported once. One that this rank alone sees would leave the others waiting.
            bool isShared = world.Meet();
            exit = Faults.Report(fault, isShared ? own : terminal);
            if (!isShared)
                world.Abort(exit);
        }

        // The launcher kills the other ranks as soon as one exits with a failure.
        own.Results.Flush();
        world.Dispose();
        return exit;
    }
}
