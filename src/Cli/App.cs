using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using Composable.Cli.Commands;

namespace Composable.Cli;

/// <summary>Dispatches a command line, and turns bad usage and bad input into a message and an exit code.</summary>
internal static class App
{
    public static int Run(string[] args, Terminal terminal)
    {
        var root = Commands(terminal);
        var parsed = Parse(root, args.Length == 0 ? ["--help"] : args);
        var command = parsed.CommandResult.Command;
        if (parsed.Action is not HelpAction && UsageFaults(parsed, root) is [_, ..] faults)
        {
            faults.ForEach(terminal.Error);
            terminal.Notice($"See 'composable {(command == root ? "" : command.Name + " ")}--help'.");
            return ExitCode.BadInput;
        }

        try
        {
            int exit = parsed.Invoke(new InvocationConfiguration
            {
                Output = terminal.Results,
                Error = terminal.Notices,
                EnableDefaultExceptionHandler = false,
            });
            if (parsed.Action is HelpAction)
                terminal.Results.Write(Examples.For(command == root ? null : command.Name));

            terminal.Results.Flush();
            return args.Length == 0 ? ExitCode.BadInput : exit;
        }
        catch (Exception fault) when (Faults.IsExpected(fault))
        {
            return Faults.Report(fault, terminal);
        }
    }

    public static ParseResult Parse(Command root, string[] args) =>
        root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });

    public static RootCommand Commands(Terminal terminal) => new("Fits linear models and solves linear systems with generated solvers.")
    {
        new TrainCommand(terminal),
        new PredictCommand(terminal),
        new ShowCommand(terminal),
        new CompareCommand(terminal),
        new ExportCommand(terminal),
        new SolveCommand(terminal),
        new InvertCommand(terminal),
        new SolversCommand(terminal),
    };

    /// <summary>The parser takes a mistyped flag for a file's name, so those are looked for here.</summary>
    private static List<string> UsageFaults(ParseResult parsed, RootCommand root)
    {
        var command = parsed.CommandResult.Command;
        if (command == root && parsed.UnmatchedTokens is [var word, ..] && !word.StartsWith('-'))
        {
            var commands = root.Subcommands.Select(static each => each.Name);
            return [$"There is no command {NumberText.Quote(word)}.{Spelling.Suggest(word, commands)}"];
        }

        var words = command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? [])
            .Select(static token => token.Value)
            .Concat(parsed.UnmatchedTokens);
        return words.FirstOrDefault(static word => word is ['-', _, ..] && !File.Exists(word))?.Split('=')[0] is { } flag
            ? [$"There is no flag {NumberText.Quote(flag)}.{Spelling.Suggest(flag, command.Options.Select(static option => option.Name))}"]
            : parsed.Action is ParseErrorAction ? [.. parsed.Errors.Select(static error => error.Message).Distinct()] : [];
    }
}
