using System.Text.RegularExpressions;

namespace Composable.Tests.Released;

/// <summary>
/// A method that nobody can override may ask fewer interfaces of its objective than it did: every call still binds, in source and in
/// binary. That is the one compatible change which rewrites a line of the surface.
/// </summary>
internal static partial class Loosening
{
    private const string Clause = " where TObjective : ";

    /// <summary>Whether the surface has this method with only such constraints as the released ones imply.</summary>
    public static bool Covers(IReadOnlySet<string> surface, string released)
    {
        if (Method().Match(released) is not { Success: true } match || Overridable().IsMatch(released))
            return false;

        string head = match.Groups["head"].Value;
        string[] met = match.Groups["constraints"].Value.Split(", ");
        return surface.Any(line => line.StartsWith(head, StringComparison.Ordinal) && line[head.Length..].Split(", ").All(IsImplied));

        bool IsImplied(string wanted) => met.Any(had => had == wanted || surface.Contains($"{had}: is a {wanted}"));
    }

    [GeneratedRegex($"^(?<head>.*: public .*\\).*{Clause})(?<constraints>[^:]*)$")]
    private static partial Regex Method();

    [GeneratedRegex(@"\b(virtual|abstract|override)\b")]
    private static partial Regex Overridable();
}
