namespace Composable;

/// <summary>
/// Makes this partial struct the mean of squared residuals. It is a <see cref="FiniteSumAttribute"/> with
/// <c>double Residual(ReadOnlySpan&lt;double&gt; x, int row)</c> in place of <c>Term</c>. For several residuals a row, write
/// <c>int ResidualsPerRow</c> and <c>void Residuals(ReadOnlySpan&lt;double&gt; x, int row, Span&lt;double&gt; r)</c>, whose r starts as zeros.
/// </summary>
[AttributeUsage(AttributeTargets.Struct | AttributeTargets.Class, Inherited = false)]
public sealed class LeastSquaresAttribute : Attribute
{
    /// <summary>
    /// The name of the struct's method <c>double Soften(double s)</c>, whose value takes the place of each row's sum of squares s.
    /// It is any formula, such as a call of <see cref="Robust.Huber"/>.
    /// </summary>
    public string? Loss { get; set; }
}
