namespace Composable;

/// <summary>
/// Makes this partial struct an <see cref="IHessianProducts{T}"/>, in float and double. From its method <c>double Value(double x, …)</c>,
/// with a parameter for each variable, the generator writes the gradient and the Hessian's products.
/// </summary>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class, Inherited = false)]
public sealed class ObjectiveAttribute : Attribute;
