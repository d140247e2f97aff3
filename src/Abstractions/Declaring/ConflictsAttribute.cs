namespace Composable.Authoring;

/// <summary>States that this component cannot work beside another that meets a contract.</summary>
/// <param name="contract">The contract's interface.</param>
/// <param name="reason">Why, as a clause for the diagnostic.</param>
[AttributeUsage(AttributeTargets.Struct, AllowMultiple = true)]
public sealed class ConflictsAttribute(Type contract, string reason) : Attribute
{
    /// <summary>The contract's interface.</summary>
    public Type Contract { get; } = contract;

    /// <summary>Why, as a clause for the diagnostic.</summary>
    public string Reason { get; } = reason;
}
