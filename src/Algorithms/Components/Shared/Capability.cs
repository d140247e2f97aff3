namespace Composable.Kernels;

internal static class Capability
{
    /// <summary>The objective as an interface that it may have, without boxing a struct that lacks it.</summary>
    public static TCapability? Of<TObjective, TCapability>(TObjective objective)
        where TCapability : class =>
        typeof(TObjective).IsValueType && !typeof(TCapability).IsAssignableFrom(typeof(TObjective)) ? null : objective as TCapability;
}
