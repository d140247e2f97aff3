namespace Composable.Authoring;

/// <summary>Makes an attribute class the way to put a component in a solver.</summary>
/// <param name="slot">The slot that the component fills.</param>
/// <param name="implementation">
/// A struct generic in the number type, such as <c>typeof(Momentum&lt;&gt;)</c>. Its constructor takes the attribute's
/// settings by name. It may have a second type parameter constrained to <see cref="IDimension"/>.
/// </param>
/// <param name="description">A few words for the generated solver's summary.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class ComponentAttribute(Slot slot, Type implementation, string description) : Attribute
{
    /// <summary>The slot that the component fills.</summary>
    public Slot Slot { get; } = slot;

    /// <summary>The struct that holds the component's state and hooks.</summary>
    public Type Implementation { get; } = implementation;

    /// <summary>A few words for the generated solver's summary.</summary>
    public string Description { get; } = description;

    /// <summary>The tasks that the component can serve. The default is minimisation.</summary>
    public SolverTasks Tasks { get; set; } = SolverTasks.Minimize;

    /// <summary>
    /// Whether the component works when each step gets a new objective that is seen only once, and keeps all that it learns at
    /// <see cref="Stage.Persist"/>. A solver whose components all do gets <c>StartOnline</c> and <c>ResumeOnline</c>.
    /// </summary>
    public bool Online { get; set; }
}
