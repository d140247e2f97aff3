namespace Composable.Cli;

/// <summary>The outside world of a command, so that tests can stand in for it.</summary>
/// <param name="Results">Standard output.</param>
/// <param name="Notices">Standard error.</param>
/// <param name="Interruption">Cancelled by Ctrl-C.</param>
internal sealed record Terminal(TextWriter Results, TextWriter Notices, CancellationToken Interruption);
