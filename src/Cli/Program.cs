using Composable.Cli;

using var interruption = new CancellationTokenSource();
Console.CancelKeyPress += (_, key) =>
{
    // The first Ctrl-C asks for an orderly end. A second one ends the process.
    key.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
};

return App.Run(args, new Terminal(Console.Out, Console.Error, interruption.Token));
