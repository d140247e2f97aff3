using System.CommandLine;

namespace Composable.Cli;

/// <summary>
/// Makes one refusal of many. When a command's input is refused and a flag would mend that, the input is read again in silence
/// with that flag, and so on until it passes. So the commands that are offered have been tried.
/// </summary>
internal sealed class Mending
{
    private const int MostCommands = 4;

    /// <summary>Each trial reads the input again, so past this many no other reading is begun.</summary>
    private const int TrialsForAlternatives = 12;

    /// <summary>Each column with a stray word takes a trial. A table with more has some other fault.</summary>
    private const int MostTrials = 100;

    private readonly Func<string[], Exception?> _try;
    private readonly List<(string[] Words, string[] Causes, bool Works)> _ends = [];
    private int _trials;

    private Mending(Func<string[], Exception?> attempt) => _try = attempt;

    /// <summary>Runs the part of a command that reads its input, which must be able to run again.</summary>
    public static T Run<T>(ParseResult parsed, Terminal terminal, Func<ParseResult, Terminal, T> read)
    {
        try
        {
            return read(parsed, terminal);
        }
        catch (Exception fault) when (RemediesOf(fault).Length > 0)
        {
            var silent = new Terminal(TextWriter.Null, TextWriter.Null, terminal.Interruption);
            var mending = new Mending(words => Attempt(() => read(App.Parse(parsed.RootCommandResult.Command, words), silent)));
            mending.Follow([.. parsed.Tokens.Select(static token => token.Value)], [], fault);
            throw mending.Refusal();
        }
    }

    private static string[][] RemediesOf(Exception fault) =>
        fault switch { DataFormatException file => file.Remedies, MendableException flags => flags.Remedies, _ => [] };

    private static Exception? Attempt<T>(Func<T> read)
    {
        try
        {
            (read() as IDisposable)?.Dispose();
            return null;
        }
        catch (Exception fault) when (Faults.IsExpected(fault) && fault is not OperationCanceledException)
        {
            return fault;
        }
    }

    private void Follow(string[] words, string[] causes, Exception? fault)
    {
        causes = fault is null ? causes : [.. causes, Faults.Describe(fault)];
        string[][] remedies = fault is null || _trials >= MostTrials ? [] : RemediesOf(fault);
        if (remedies.Length == 0)
            _ends.Add((words, causes, Works: fault is null));

        foreach (var (index, remedy) in remedies.Index())
        {
            // The loss is chosen when all has been read but a file to test on, so it needs no trial.
            bool isLast = remedy[0] == "--loss" && !words.Contains("--test");
            if (index > 0 && !isLast && _trials >= TrialsForAlternatives)
                return;

            string[] mended = CommandWords.With(words, remedy);
            _trials += isLast ? 0 : 1;
            if (mended.SequenceEqual(words))
                _ends.Add((words, causes, Works: false));
            else
                Follow(mended, causes, isLast ? null : _try(mended));
        }
    }

    private RefusalException Refusal()
    {
        var working = _ends.FindAll(static end => end.Works);
        string[] causes = (working.Count > 0 ? working : _ends)[0].Causes;
        return new([.. causes.Distinct()], [.. working.Take(MostCommands).Select(static end => CommandWords.ForShell(end.Words))]);
    }
}
