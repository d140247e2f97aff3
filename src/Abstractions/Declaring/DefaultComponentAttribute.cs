namespace Composable.Authoring;

/// <summary>Offers a component for its slot when a declaration leaves the slot empty.</summary>
/// <param name="attribute">The component's attribute class.</param>
/// <param name="priority">
/// Of the defaults that fit, the highest wins. One below zero is used only when another component needs it.
/// </param>
[AttributeUsage(AttributeTargets.Assembly, AllowMultiple = true)]
public sealed class DefaultComponentAttribute(Type attribute, int priority) : Attribute
{
    /// <summary>The component's attribute class.</summary>
    public Type Attribute { get; } = attribute;

    /// <summary>Of the defaults that fit, the highest wins.</summary>
    public int Priority { get; } = priority;

    /// <summary>A contract that another component must meet for this default to apply.</summary>
    public Type? Suits { get; set; }
}
