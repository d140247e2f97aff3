using System.Globalization;
using System.Text.RegularExpressions;

namespace Composable.Generators.Representation;

/// <summary>C# text with holes for values and for locals, whose names are chosen only when it is written out.</summary>
internal static class Template
{
    /// <summary>Parts two lines of plain code. A real line break there is inside a string, and must not be indented.</summary>
    public const char LineBreak = '\u0003';

    /// <summary>Control characters delimit a hole, since C# source has no use for them.</summary>
    private static readonly Regex Hole = new("\u0001([^\u0002]*)\u0002");

    public static string Input(int index) => Local(index.ToString(CultureInfo.InvariantCulture));

    public static string Output(int index) => Local(">" + index.ToString(CultureInfo.InvariantCulture));

    public static string Local(string name) => $"\u0001{name}\u0002";

    /// <summary>The key of the local that is the whole text.</summary>
    public static string Key(string local) => local.Substring(1, local.Length - 2);

    public static bool StartsWithLocal(string text) => text[0] == '\u0001';

    public static string Fill(string text, Func<string, string> local, IReadOnlyList<string>? inputs = null, string[]? outputs = null) =>
        Hole.Replace(text, match => match.Groups[1].Value switch
        {
            ['>', ..] and var output => outputs![Index(output.Substring(1))],
            [>= '0' and <= '9', ..] and var input => inputs![Index(input)],
            var name => local(name),
        });

    private static int Index(string digits) => int.Parse(digits, CultureInfo.InvariantCulture);
}
