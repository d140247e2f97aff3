using System.ComponentModel;
using System.Runtime;
using System.Text;
using Composable;
using Composable.Cli;
using Microsoft.Win32.SafeHandles;

// The runtime sends a known terminal a code for its keypad. Under mpirun, whose ranks write to one, that would land in front of the JSON.
bool isDumb = Environment.GetEnvironmentVariable("TERM") == "dumb";
Environment.SetEnvironmentVariable("TERM", "dumb");

// A collection in the background would take a core from the solver.
GCSettings.LatencyMode = GCLatencyMode.Batch;

using var signals = new Signals();
try
{
    signals.Listen();
}
catch (Exception refusal) when (!OperatingSystem.IsWindows() && refusal is Win32Exception or TypeInitializationException)
{
    // The console needs a thread for signals, so the message goes around it.
    using var errors = new FileStream(new SafeFileHandle(Descriptor.Errors, ownsHandle: false), FileAccess.Write, bufferSize: 0);
    errors.Write("error: There is not enough memory to start a thread, or the system allows no more.\n"u8);
    return ExitCode.BadInput;
}

// Results have the same bytes on every platform, whether they go to a file or through a pipe.
using var console = OperatingSystem.IsWindows() ? new WindowsConsole() : null;
var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
using var results = new StreamWriter(Console.OpenStandardOutput(), utf8, 1 << 16) { NewLine = "\n" };
using var notices = new StreamWriter(Console.OpenStandardError(), utf8) { AutoFlush = true, NewLine = "\n" };

bool isLive = !Console.IsErrorRedirected && !isDumb;
bool showsColour = isLive && (console is null || WindowsConsole.ShowsColour);
return App.Run(args, new Terminal(results, notices, signals.Interruption)
{
    EndSoon = signals.EndSoon,
    OpenInput = static () => Console.IsInputRedirected
        ? Console.OpenStandardInput()
        : throw new IOException("'-' stands for standard input, but nothing is piped in."),
    IsLive = isLive,
    HasColour = showsColour && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
});
