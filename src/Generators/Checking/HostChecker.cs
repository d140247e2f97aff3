using Composable.Generators.Model;

namespace Composable.Generators.Checking;

/// <summary>Checks that code can be added to a type.</summary>
internal static class HostChecker
{
    public static IEnumerable<Finding> Check(HostType host, int attribute, IEnumerable<string> generatedNames)
    {
        foreach (var type in host.Nesting.Where(static type => !type.IsPartial))
            yield return new Finding(Rules.NotPartial, attribute, type.Name, host.Self.Name);

        if (host.IsFileLocal)
            yield return new Finding(Rules.FileLocal, attribute, host.Self.Name);

        foreach (string name in generatedNames)
        {
            if (host.MemberNames.Contains(name))
                yield return new Finding(Rules.NameClash, attribute, name, "a generated member", "your member") { Member = name };
            else if (host.Self.Name == name)
                yield return new Finding(Rules.NameClash, attribute, name, "a generated member", "the type");
            else if (host.Self.TypeParameters.Contains(name))
                yield return new Finding(Rules.NameClash, attribute, name, "a generated member", "the type parameter");
        }
    }
}
