using System.Text;
using Composable.Cli;

using var interruption = new CancellationTokenSource();
Console.CancelKeyPress += (_, key) =>
{
    // The first Ctrl-C asks for an orderly end. A second one ends the process.
    key.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
};

// Plain streams keep the console from writing its own control codes, and are much faster for many lines.
var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var results = new StreamWriter(Console.OpenStandardOutput(), utf8, 1 << 16);
using var notices = new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true };
if (OperatingSystem.IsWindows())
    Console.OutputEncoding = utf8;

bool isLive = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
return App.Run(args, new Terminal(results, notices, interruption.Token)
{
    OpenInput = static () => Console.IsInputRedirected ? Console.OpenStandardInput() : throw new IOException("'-' stands for standard input, but nothing is piped in."),
    IsLive = isLive,
    HasColour = isLive && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
});
