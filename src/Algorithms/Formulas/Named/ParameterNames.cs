using System.Globalization;
using System.Text.RegularExpressions;

namespace Composable;

/// <summary>What a model's variables are called. Solvers know them by number alone, and write "variable 3".</summary>
internal static partial class ParameterNames
{
    public static string Of(object model, int variable) =>
        model is IParameterNames named ? named.ParameterNames[variable] : FormattableString.Invariant($"x[{variable}]");

    /// <summary>A message with each variable's name in place of its number, if the model has names.</summary>
    public static string Insert(string message, object model) => model is IParameterNames named ? Insert(message, named.ParameterNames) : message;

    public static string Insert(string message, IReadOnlyList<string> names) => !message.Contains("ariable ", StringComparison.Ordinal)
        ? message
        : Mention().Replace(message, match =>
            names.ElementAtOrDefault(int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture)) ?? match.Value);

    /// <exception cref="ArgumentException">A value is not finite.</exception>
    public static void CheckStart(ReadOnlySpan<double> start, IReadOnlyList<string> names)
    {
        for (int j = 0; j < start.Length; j++)
        {
            if (!double.IsFinite(start[j]))
                throw new ArgumentException(FormattableString.Invariant($"The start is not finite: its {names[j]} is {start[j]}."), nameof(start));
        }
    }

    [GeneratedRegex(@"\b[Vv]ariable ([0-9]{1,9})\b")]
    private static partial Regex Mention();
}
