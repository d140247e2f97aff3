using System.Text.RegularExpressions;

namespace Composable.Cli;

/// <summary>Edits a command line, and writes it for a shell.</summary>
internal static partial class CommandWords
{
    /// <summary>Adds a flag. One that takes a single value replaces its earlier use.</summary>
    public static string[] With(string[] words, string[] flag)
    {
        List<string> edited = [.. words];
        if (flag[0] is not ("--text" or "--numbers" or "--ignore") && edited.IndexOf(flag[0]) is >= 0 and var earlier)
            edited.RemoveRange(earlier, flag.Length);

        edited.InsertRange(edited.IndexOf("--") is >= 0 and var end ? end : edited.Count, flag);
        return [.. edited];
    }

    public static string ForShell(string[] words) => string.Join(' ', words.Select(Quote).Prepend("composable"));

    private static string Quote(string word) => word == "\t" ? "tab" : OperatingSystem.IsWindows() ? ForWindows(word) : ForUnix(word);

    private static string ForUnix(string word) =>
        Plain().IsMatch(word) ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    /// <summary>Only double quotes serve both cmd and PowerShell. A quote in them is doubled, as are backslashes before one.</summary>
    private static string ForWindows(string word) =>
        PlainOnWindows().IsMatch(word) ? word : $"\"{QuoteOrEnd().Replace(word, "$0$0")}\"";

    [GeneratedRegex(@"^[\w./:,=+%@-]+$")]
    private static partial Regex Plain();

    [GeneratedRegex(@"^[\w./:=+\\-]+$")]
    private static partial Regex PlainOnWindows();

    [GeneratedRegex(@"\\+(?=""|\z)|""")]
    private static partial Regex QuoteOrEnd();
}
