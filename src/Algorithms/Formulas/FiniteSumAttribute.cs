namespace Composable;

/// <summary>
/// Makes this partial struct the mean of one term a row: an <see cref="IFiniteSum{T}"/> with <see cref="IHessianProducts{T}"/>, in
/// float and double, and with a <c>Fit</c> method. It needs <c>int Rows</c>, <c>int Dimension</c> and
/// <c>double Term(ReadOnlySpan&lt;double&gt; x, int row)</c>. A <c>double Penalty(ReadOnlySpan&lt;double&gt; x)</c> is added once.
/// </summary>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class, Inherited = false)]
public sealed class FiniteSumAttribute : Attribute;
