using System.Text;

namespace Composable;

internal enum ArffMark
{
    Word,
    Quoted,
    Comma,
    Open,
    Close,
}

/// <summary>A word without its quotes, a comma or a brace.</summary>
internal readonly record struct ArffToken(ArffMark Mark, string Text)
{
    public bool IsValue => Mark is ArffMark.Word or ArffMark.Quoted;

    /// <summary>A question mark in quotes is a value like any other.</summary>
    public bool IsGap => this is { Mark: ArffMark.Word, Text: "?" or "" };
}

/// <summary>Cuts a line of ARFF as Weka does: at blanks, commas and braces, and up to a comment.</summary>
internal static class ArffLine
{
    /// <summary>Null if a quote is never closed.</summary>
    public static List<ArffToken>? Cut(string line)
    {
        List<ArffToken> tokens = [];
        for (int at = 0; at < line.Length && line[at] != '%'; at++)
        {
            char letter = line[at];
            if (letter is '\'' or '"')
            {
                if (Unquote(line, ref at) is not { } text)
                    return null;

                tokens.Add(new(ArffMark.Quoted, text));
            }
            else if (letter is ',' or '{' or '}')
            {
                tokens.Add(letter switch { ',' => new(ArffMark.Comma, ","), '{' => new(ArffMark.Open, "{"), _ => new(ArffMark.Close, "}") });
            }
            else if (letter > ' ')
            {
                int start = at;
                while (at + 1 < line.Length && line[at + 1] is > ' ' and not (',' or '{' or '}' or '%'))
                    at++;

                tokens.Add(new(ArffMark.Word, line[start..(at + 1)]));
            }
        }

        return tokens;
    }

    /// <summary>Commas mean no more than blanks do.</summary>
    public static List<ArffToken> WithoutCommas(List<ArffToken> tokens) => tokens.FindAll(static token => token.Mark != ArffMark.Comma);

    /// <summary>The values where only commas part them. Other programs write that, and leave a value with spaces without quotes.</summary>
    public static List<ArffToken> BetweenCommas(List<ArffToken> tokens)
    {
        List<ArffToken> values = [];
        List<ArffToken> words = [];
        foreach (var token in tokens.Append(new(ArffMark.Comma, ",")))
        {
            if (token.Mark != ArffMark.Comma)
            {
                words.Add(token);
                continue;
            }

            values.Add(words is [var only] ? only : new(ArffMark.Word, string.Join(' ', words.Select(static word => word.Text))));
            words.Clear();
        }

        return values;
    }

    /// <summary>Moves from an opening quote to its closing one. An escaped line break becomes a space, so that a row stays one line.</summary>
    private static string? Unquote(string line, ref int at)
    {
        var text = new StringBuilder();
        for (char quote = line[at++]; at < line.Length; at++)
        {
            if (line[at] == quote)
                return text.ToString();

            bool isEscaped = line[at] == '\\' && at + 1 < line.Length;
            at += isEscaped ? 1 : 0;
            text.Append(isEscaped && line[at] is 'n' or 'r' or 't' ? ' ' : line[at]);
        }

        return null;
    }
}
