namespace Composable.Authoring;

/// <summary>Gives a property of a component's attribute its default and its valid range.</summary>
/// <param name="defaultValue">
/// The value when the declaration gives none. It need not lie in the range, so 0 can mean "choose for me".
/// </param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class SettingAttribute(object defaultValue) : Attribute
{
    /// <summary>The value when the declaration gives none.</summary>
    public object DefaultValue { get; } = defaultValue;

    /// <summary>The least valid value.</summary>
    public double AtLeast { get; set; } = double.NegativeInfinity;

    /// <summary>The greatest valid value.</summary>
    public double AtMost { get; set; } = double.PositiveInfinity;

    /// <summary>A bound that valid values exceed.</summary>
    public double Above { get; set; } = double.NegativeInfinity;

    /// <summary>A bound that valid values stay under.</summary>
    public double Below { get; set; } = double.PositiveInfinity;

    /// <summary>The name under which the solver's <c>Options</c> can override the setting. Without one it is a constant.</summary>
    public string? Option { get; set; }
}
