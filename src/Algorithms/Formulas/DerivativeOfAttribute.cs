namespace Composable;

/// <summary>
/// Makes this static method the <i>rule</i> for the slope of another, which may be in any assembly. Formulas then call that method for
/// its value and this one for its slope, even where they could read its source.
/// </summary>
/// <remarks>
/// The rule takes the method's parameters, and returns a <c>double</c>, or a tuple with one for each <c>double</c> parameter. It is
/// itself a formula, from which second derivatives come, and it may call the method. To pass its rules on to the projects that
/// refer to it, a library's build adds hidden public classes to the namespace <c>ComposableSlopes</c>.
/// </remarks>
/// <param name="type">The type that declares the method.</param>
/// <param name="method">The method's name. The rule's parameters pick the overload.</param>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class DerivativeOfAttribute(Type type, string method) : Attribute
{
    /// <summary>The type that declares the method.</summary>
    public Type Type { get; } = type;

    /// <summary>The method's name.</summary>
    public string Method { get; } = method;
}
