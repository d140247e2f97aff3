namespace Composable.Generators.Model;

/// <summary>A user's type that generated code is added to.</summary>
/// <param name="Namespace">Its namespace, escaped, or null for the global one.</param>
/// <param name="Nesting">The types around it from the outside in, and last the type itself.</param>
/// <param name="HintName">A file name that no other type gets.</param>
/// <param name="MemberNames">The names of the members that its author declared.</param>
/// <param name="IsFileLocal">Whether it, or a type around it, is confined to one file.</param>
internal sealed record HostType(
    string? Namespace, EquatableList<TypeHeader> Nesting, string HintName, EquatableList<string> MemberNames, bool IsFileLocal)
{
    /// <summary>Whether the project's C# can rank overloads.</summary>
    public bool RanksOverloads { get; init; }

    public TypeHeader Self => Nesting[Nesting.Count - 1];

    /// <summary>A name for a type parameter that hides none of the user's.</summary>
    public string FreeName(string wanted) =>
        Nesting.Any(type => type.Name == wanted || type.TypeParameters.Contains(wanted)) ? FreeName(wanted + "_") : wanted;
}

internal sealed record TypeHeader(string Keyword, string Name, EquatableList<string> TypeParameters, bool IsPartial);
