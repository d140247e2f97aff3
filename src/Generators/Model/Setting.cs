namespace Composable.Generators.Model;

/// <summary>A property of a component's attribute that goes to the struct's constructor.</summary>
/// <param name="Name">The property's name.</param>
/// <param name="Owner">The attribute class that declares it.</param>
/// <param name="Parameter">The constructor parameter's name, escaped.</param>
/// <param name="Type">Its type as code.</param>
/// <param name="Default">The value when none is declared.</param>
/// <param name="Range">The valid values, for a number.</param>
/// <param name="Option">Its name in the options type, if it can be overridden.</param>
internal sealed record Setting(string Name, string Owner, string Parameter, string Type, Constant Default, ValueRange Range, string? Option);

/// <param name="Code">The value as a C# expression.</param>
/// <param name="Display">The value as a user would write it.</param>
/// <param name="Number">The value, if it is a number or an enum member.</param>
internal sealed record Constant(string Code, string Display, double? Number);
