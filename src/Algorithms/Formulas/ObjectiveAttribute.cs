namespace Composable;

/// <summary>
/// Makes this partial struct an <see cref="IHessianProducts{T}"/>, in float and double, with a <c>Fit</c> method. The generator
/// differentiates <c>double Value(ReadOnlySpan&lt;double&gt; x)</c>, which needs <c>int Dimension</c> beside it, or
/// <c>double Value(double x, …)</c> with a parameter for each variable.
/// </summary>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class, Inherited = false)]
public sealed class ObjectiveAttribute : Attribute;
