using System.Text;
using Composable.Cli;

// The runtime sends a known terminal a code for its keypad. Under mpirun, whose ranks write to one, that would land in front of the JSON.
bool isDumb = Environment.GetEnvironmentVariable("TERM") == "dumb";
Environment.SetEnvironmentVariable("TERM", "dumb");

using var interruption = new CancellationTokenSource();
Console.CancelKeyPress += (_, key) =>
{
    // The first Ctrl-C asks for an orderly end. A second one ends the process.
    key.Cancel = !interruption.IsCancellationRequested;
    interruption.Cancel();
};

var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var results = new StreamWriter(Console.OpenStandardOutput(), utf8, 1 << 16);
using var notices = new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true };
if (OperatingSystem.IsWindows())
    Console.OutputEncoding = utf8;

bool isLive = !Console.IsErrorRedirected && !isDumb;
return App.Run(args, new Terminal(results, notices, interruption.Token)
{
    OpenInput = static () => Console.IsInputRedirected ? Console.OpenStandardInput() : throw new IOException("'-' stands for standard input, but nothing is piped in."),
    IsLive = isLive,
    HasColour = isLive && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
});
