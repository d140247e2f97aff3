namespace Composable;

/// <summary>
/// Makes this partial struct the mean of squared residuals. It is a <see cref="FiniteSumAttribute"/> with
/// <c>double Residual(ReadOnlySpan&lt;double&gt; x, int row)</c> in place of <c>Term</c>.
/// </summary>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class, Inherited = false)]
public sealed class LeastSquaresAttribute : Attribute;
