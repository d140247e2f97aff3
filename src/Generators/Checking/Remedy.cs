using System.Collections.Immutable;
using System.Globalization;

namespace Composable.Generators.Checking;

/// <summary>
/// A mechanical change to a type's attributes, which a diagnostic carries to the code fix. The fixes compile this file too.
/// </summary>
/// <param name="Remove">The index of an attribute to take away.</param>
/// <param name="RemovedName">That attribute as a user types it.</param>
/// <param name="AddedName">An attribute to add, as a user types it.</param>
/// <param name="AddedType">Its class, fully qualified.</param>
internal sealed record Remedy(int? Remove, string? RemovedName, string? AddedName = null, string? AddedType = null)
{
    public string Title => this switch
    {
        { Remove: null } => $"Add [{AddedName}]",
        { AddedName: null } => $"Remove [{RemovedName}]",
        _ => $"Use [{AddedName}] in place of [{RemovedName}]",
    };

    private string Packed => FormattableString.Invariant($"{Remove}|{RemovedName}|{AddedName}|{AddedType}");

    public static ImmutableDictionary<string, string?> Pack(IEnumerable<Remedy> remedies) => remedies.Distinct()
        .Select(static (remedy, index) => (Key: index.ToString(CultureInfo.InvariantCulture), remedy))
        .ToImmutableDictionary(static pair => pair.Key, static string? (pair) => pair.remedy.Packed);

    public static IEnumerable<Remedy> Unpack(ImmutableDictionary<string, string?> properties) =>
        from pair in properties
        orderby pair.Key
        let fields = pair.Value!.Split('|').Select(static text => text.Length == 0 ? null : text).ToArray()
        select new Remedy(fields[0] is { } index ? int.Parse(index, CultureInfo.InvariantCulture) : null, fields[1], fields[2], fields[3]);
}
