namespace Composable.Authoring;

/// <summary>Marks an interface as something that one component can offer to the others.</summary>
/// <param name="description">Completes "needs …" in a diagnostic, for example "an estimator that draws batches".</param>
[AttributeUsage(AttributeTargets.Interface)]
public sealed class ContractAttribute(string description) : Attribute
{
    /// <summary>Completes "needs …" in a diagnostic.</summary>
    public string Description { get; } = description;
}
