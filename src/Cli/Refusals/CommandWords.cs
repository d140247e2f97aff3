using System.Text.RegularExpressions;

namespace Composable.Cli;

/// <summary>Edits a command line, and writes it for a shell.</summary>
internal static partial class CommandWords
{
    /// <summary>Adds a flag. One that takes a single value replaces its earlier use.</summary>
    public static string[] With(string[] words, string[] flag)
    {
        List<string> edited = [.. words];
        if (flag[0] is not ("--text" or "--ignore") && edited.IndexOf(flag[0]) is >= 0 and var earlier)
            edited.RemoveRange(earlier, flag.Length);

        edited.InsertRange(edited.IndexOf("--") is >= 0 and var end ? end : edited.Count, flag);
        return [.. edited];
    }

    public static string ForShell(string[] words) => string.Join(' ', words.Select(Quote).Prepend("composable"));

    private static string Quote(string word) =>
        word == "\t" ? "tab" : Plain().IsMatch(word) ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    [GeneratedRegex(@"^[\w./:,=+%@-]+$")]
    private static partial Regex Plain();
}
