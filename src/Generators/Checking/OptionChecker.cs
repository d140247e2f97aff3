namespace Composable.Generators.Checking;

/// <summary>Checks that the components' options fit in one type.</summary>
internal static class OptionChecker
{
    public static IEnumerable<Finding> Check(Combination combination, int solverAttribute)
    {
        var owners = GeneratedNames.InOptions.ToDictionary(
            static name => name, static _ => "a member of every Options type", StringComparer.OrdinalIgnoreCase);
        foreach (var part in combination.Parts.OrderBy(static part => part.Attribute))
        {
            int attribute = part.Attribute ?? solverAttribute;
            foreach (string option in part.Component.Settings.Select(static setting => setting.Option).OfType<string>())
            {
                if (owners.TryGetValue(option, out string? owner))
                    yield return new Finding(Rules.NameClash, attribute, option, owner, $"the option of {part.Label}");
                else
                    owners[option] = $"an option of {part.Label}";
            }
        }
    }
}
