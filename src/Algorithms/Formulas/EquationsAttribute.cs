namespace Composable;

/// <summary>
/// Gives this partial struct a <c>Solve</c> method, which finds a root of as many equations as there are variables. The generator
/// differentiates <c>void Equalities(ReadOnlySpan&lt;double&gt; x, Span&lt;double&gt; c)</c>, which needs <c>int Dimension</c> beside it.
/// </summary>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class, Inherited = false)]
public sealed class EquationsAttribute : Attribute;
