namespace Composable.Generators.Model;

/// <summary>The struct of doubles that a model's methods take in place of a span.</summary>
/// <param name="Type">Its full name.</param>
/// <param name="Access">The accessibility of generated members that mention it.</param>
/// <param name="Names">Its members, in the order of the point.</param>
/// <param name="Takers">The methods that take it. The others take a span.</param>
internal sealed record ParameterRecord(string Type, string Access, EquatableList<string> Names, EquatableList<string> Takers);
