using System.CommandLine;
using System.Text.RegularExpressions;
using Composable.Cli.Commands;

namespace Composable.Cli;

/// <summary>Dispatches a command line, and turns bad usage and bad input into a message and an exit code.</summary>
internal static partial class App
{
    public static int Run(string[] args, Terminal terminal)
    {
        var root = new RootCommand("Fits linear models and solves linear systems with generated solvers.") { new TrainCommand(terminal), new SolveCommand(terminal), new InvertCommand(terminal), new SolversCommand(terminal) };
        var parsed = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            foreach (string message in parsed.Errors.Select(static error => error.Message).Distinct())
                terminal.Notices.WriteLine($"error: {message}");

            terminal.Notices.WriteLine($"See 'composable {(parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ")}--help'.");
            return ExitCode.BadInput;
        }

        try
        {
            return parsed.Invoke(new InvocationConfiguration { Output = terminal.Results, Error = terminal.Notices, EnableDefaultExceptionHandler = false });
        }
        catch (Exception fault) when (fault is ArgumentException or FormatException or IOException or UnauthorizedAccessException or OutOfMemoryException or NotSupportedException)
        {
            terminal.Notices.WriteLine($"error: {ParameterName().Replace(fault.Message, "")}");
            return ExitCode.BadInput;
        }
    }

    /// <summary>What .NET appends to an argument exception's message means nothing on a command line.</summary>
    [GeneratedRegex(@" \(Parameter '\w+'\)")]
    private static partial Regex ParameterName();
}
