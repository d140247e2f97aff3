namespace Composable.Cli;

/// <summary>All the causes for which a command was refused, and whole commands that work.</summary>
internal sealed class RefusalException(IReadOnlyList<string> causes, IReadOnlyList<string> commands) : ArgumentException(causes[0])
{
    public void Print(Terminal terminal)
    {
        foreach (string cause in causes)
            terminal.Error(cause);

        foreach (string command in commands)
            terminal.Notice($"Try: {command}");
    }
}
