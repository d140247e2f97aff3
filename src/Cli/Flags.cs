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

    public static Option<double?> NonNegative(string name, string description) => Number<double>(name, description, "a number from 0 up", static value => value >= 0);

    public static Option<double?> Positive(string name, string description) => Number<double>(name, description, "a number above 0", static value => value > 0);

    public static Option<int?> Count(string name, string description, int least = 1) => Number<int>(name, description, $"a whole number from {least} up", value => value >= least);

    public static Option<string> Choice(string name, string description, IReadOnlyList<string> choices) => new(name)
    {
        Description = $"{description}: {string.Join(", ", choices)}.",
        HelpName = "NAME",
        DefaultValueFactory = _ => choices[0],
        CustomParser = result =>
        {
            string text = result.Tokens[^1].Value;
            if (!choices.Contains(text))
                result.AddError($"{name} has no choice '{text}'. It takes {string.Join(", ", choices)}.");

            return text;
        },
    };

    public static Option<string?> File(string name, string description) => new(name) { Description = description, HelpName = "FILE" };

    public static Option<bool> Switch(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.Zero };
}
