namespace Composable.Authoring;

/// <summary>
/// States that this component works, but poorly, beside another that meets a contract. The declaration gets a hint.
/// </summary>
/// <param name="contract">The contract's interface.</param>
/// <param name="reason">Why, and what to use, as the end of the hint.</param>
[AttributeUsage(AttributeTargets.Struct, AllowMultiple = true)]
public sealed class CautionAttribute(Type contract, string reason) : Attribute
{
    /// <summary>The contract's interface.</summary>
    public Type Contract { get; } = contract;

    /// <summary>Why, and what to use.</summary>
    public string Reason { get; } = reason;
}
