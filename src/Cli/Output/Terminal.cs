namespace Composable.Cli;

/// <summary>The outside world of a command, so that tests can stand in for it.</summary>
/// <param name="Results">Standard output.</param>
/// <param name="Notices">Standard error.</param>
/// <param name="Interruption">Cancelled by Ctrl-C.</param>
internal sealed record Terminal(TextWriter Results, TextWriter Notices, CancellationToken Interruption)
{
    public Func<Stream> OpenInput { get; init; } = static () => Stream.Null;

    /// <summary>Ends the process unless it ends by itself in a moment. It is for work that no token reaches, and that has nothing to save.</summary>
    public Action EndSoon { get; init; } = static () => { };

    /// <summary>Whether standard error is a screen, on which a line can be redrawn.</summary>
    public bool IsLive { get; init; }

    public bool HasColour { get; init; }

    public void Notice(string text) => Notices.WriteLine(NumberText.Harmless(text));

    public void Error(string text) => Notices.WriteLine($"{(HasColour ? "\e[1;31merror:\e[0m" : "error:")} {NumberText.Harmless(text)}");
}
