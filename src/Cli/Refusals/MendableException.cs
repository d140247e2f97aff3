namespace Composable.Cli;

/// <summary>A refusal that flags would mend.</summary>
/// <param name="message">The cause.</param>
/// <param name="remedies">A flag and its value for each reading, the likelier first.</param>
internal sealed class MendableException(string message, string[][] remedies) : ArgumentException(message)
{
    public string[][] Remedies => remedies;
}
