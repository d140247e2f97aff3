namespace Composable;

/// <summary>
/// Where one named parameter may lie, for a model's generated <c>Bounds</c>. Write a pair such as <c>(0, 1)</c>, or one number to fix the
/// parameter. The default is no limits.
/// </summary>
public readonly record struct ParameterLimits
{
    private readonly (double Lower, double Upper)? _ends;

    /// <summary>Limits of which either may be infinite.</summary>
    public ParameterLimits(double lower, double upper) => _ends = (lower, upper);

    /// <summary>The least value.</summary>
    public double Lower => _ends?.Lower ?? double.NegativeInfinity;

    /// <summary>The greatest value.</summary>
    public double Upper => _ends?.Upper ?? double.PositiveInfinity;

    /// <summary>Fixes a parameter at a value.</summary>
    public static implicit operator ParameterLimits(double value) => new(value, value);

    /// <summary>Keeps a parameter between two values.</summary>
    public static implicit operator ParameterLimits((double Lower, double Upper) ends) => new(ends.Lower, ends.Upper);

    /// <summary>A lower limit alone.</summary>
    public static ParameterLimits AtLeast(double lower) => new(lower, double.PositiveInfinity);

    /// <summary>An upper limit alone.</summary>
    public static ParameterLimits AtMost(double upper) => new(double.NegativeInfinity, upper);
}
