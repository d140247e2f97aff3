namespace Composable;

/// <summary>
/// Makes this partial struct an <see cref="ILoss"/>. From its method <c>double Value(double z, double y)</c> the generator writes the
/// value and both derivatives in z, as scalar and as vector code.
/// </summary>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class, Inherited = false)]
public sealed class LossAttribute : Attribute;
