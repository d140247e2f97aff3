using System.CommandLine;
using System.Globalization;
using System.Numerics;

namespace Composable.Cli;

/// <summary>Options that check their own values, with messages that name the flag.</summary>
internal static class Flags
{
    public static Option<T?> Number<T>(string name, string description, string valid, Func<T, bool> isValid)
        where T : struct, INumber<T> => new(name)
        {
            Description = description,
            HelpName = T.CreateTruncating(0.5) == T.Zero ? "N" : "X",
            CustomParser = result =>
            {
                string text = result.Tokens[^1].Value;
                if (T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T value) && T.IsFinite(value) && isValid(value))
                    return value;

                result.AddError($"{name} must be {valid}, but is '{text}'.");
                return null;
            },
        };

    public static Option<double?> NonNegative(string name, string description) =>
        Number<double>(name, description, "a number from 0 up", static value => value >= 0);

    public static Option<double?> Positive(string name, string description) =>
        Number<double>(name, description, "a number above 0", static value => value > 0);

    public static Option<int?> Count(string name, string description, int least = 1) =>
        Number<int>(name, description, $"a whole number from {least} up", value => value >= least);

    /// <summary>The first choice is the default.</summary>
    public static Option<string> Choice(string name, string description, IReadOnlyList<string> choices) => new(name)
    {
        Description = $"{description}: {string.Join(", ", choices)}.",
        HelpName = "NAME",
        DefaultValueFactory = _ => choices[0],
        CustomParser = result => Choose(name, choices, result),
    };

    public static Option<string?> OptionalChoice(string name, string description, IReadOnlyList<string> choices) => new(name)
    {
        Description = $"{description}: {string.Join(", ", choices)}.",
        HelpName = "NAME",
        CustomParser = result => Choose(name, choices, result),
    };

    public static string NoChoice(string name, string text, IReadOnlyList<string> choices) =>
        $"{name} has no choice {NumberText.Quote(text)}.{Spelling.Suggest(text, choices)} It takes {string.Join(", ", choices)}.";

    public static Option<char?> Letter(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "CHAR",
        CustomParser = result =>
        {
            char? letter = result.Tokens[^1].Value switch
            {
                "tab" or @"\t" => '\t',
                "space" => ' ',
                "comma" => ',',
                "semicolon" => ';',
                "point" => '.',
                [var only] => only,
                _ => null,
            };
            if (letter is null)
                result.AddError($"{name} takes one character, or tab, space, comma, semicolon or point.");

            return letter;
        },
    };

    public static Option<string?> Column(string name, string description) => new(name) { Description = description, HelpName = "COLUMN" };

    public static Option<string[]> Columns(string name, string description) => new(name) { Description = description, HelpName = "A,B" };

    public static Option<string?> File(string name, string description) => new(name) { Description = description, HelpName = "FILE" };

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<bool> Json() => Switch("--json", "Print the results as one JSON object.");

    /// <summary>Any time beyond a few decades is as good as that.</summary>
    public static TimeSpan? Seconds(double? seconds) => seconds is { } given ? TimeSpan.FromSeconds(Math.Min(given, 1e9)) : null;

    public static void AddAll(this Command command, Option[] options) => Array.ForEach(options, command.Add);

    public static void Exclude(ParseResult parsed, Option one, Option other)
    {
        if (parsed.GetResult(one) is { Implicit: false } && parsed.GetResult(other) is { Implicit: false })
            throw new ArgumentException($"{one.Name} and {other.Name} do not go together.");
    }

    private static string Choose(string name, IReadOnlyList<string> choices, System.CommandLine.Parsing.ArgumentResult result)
    {
        string text = result.Tokens[^1].Value;
        if (!choices.Contains(text))
            result.AddError(NoChoice(name, text, choices));

        return text;
    }
}
