using System.Text.RegularExpressions;
using Composable.Generators.Model;

namespace Composable.Generators.Emitting;

/// <summary>A solver's recipe in words, and its declaration as code.</summary>
internal static class RecipeText
{
    private static readonly Regex WordStart = new("(?<=.)(?=[A-Z])");
    private static readonly Regex Spaces = new(@"[\s\u0085]+");

    public static IEnumerable<string> Comment(Recipe recipe) =>
    [
        $"{recipe.Host.Self.Name} is made of:",
        .. recipe.Members.Select(static member => $"  {SlotWords(member) + ":",-16}{Describe(member.Part)}"),
    ];

    public static IEnumerable<string> Documentation(Recipe recipe) =>
    [
        "/// <remarks>",
        "/// <list type=\"bullet\">",
        .. recipe.Members.Select(static member => $"/// <item>{SlotWords(member)}: {EscapeXml(Describe(member.Part))}</item>"),
        "/// </list>",
        "/// </remarks>",
    ];

    public static string Declaration(Recipe recipe) => string.Join(
        " ",
        recipe.Members.Select(static member => member.Part)
            .Where(static part => part.Attribute is not null)
            .Select(static part => Attribute(part.Component.Name, part.Arguments))
            .Prepend(recipe.Dimension > 0 ? FormattableString.Invariant($"[Solver(Dimension = {recipe.Dimension})]") : "[Solver]"));

    private static string Attribute(string name, EquatableList<Argument> arguments)
    {
        var assignments = arguments.Select(static argument => $"{argument.Name} = {argument.Value.Display}");
        return arguments.Count == 0 ? $"[{name}]" : $"[{name}({string.Join(", ", assignments)})]";
    }

    private static string EscapeXml(string text) => text.Replace("&", "&amp;").Replace("<", "&lt;").Replace(">", "&gt;");

    private static string SlotWords(Member member) => member.Slot[0] + WordStart.Replace(member.Slot, " ")[1..].ToLowerInvariant();

    private static string Describe(Part part)
    {
        string Value(Setting setting) => IsAutomatic(part, setting) ? "automatic" : $"= {part.ValueOf(setting).Display}";
        var settings = part.Component.Settings.Select(setting => $"{setting.Name} {Value(setting)}").ToList();
        return Spaces.Replace(part.Component.Description, " ")
            + (settings.Count > 0 ? $" ({string.Join(", ", settings)})" : "")
            + (part.Attribute is null ? ", by default" : "");
    }

    private static bool IsAutomatic(Part part, Setting setting) =>
        part.ValueOf(setting).Number is { } number && !setting.Range.Contains(number);
}
