namespace Composable;

/// <summary>
/// Where one named parameter may lie, for a model's generated <c>Bounds</c>. Write a pair such as <c>(0, 1)</c>, or one number to fix the
/// parameter. The default is no bounds.
/// </summary>
public readonly record struct ParameterBounds
{
    private readonly (double Lower, double Upper)? _ends;

    /// <summary>Bounds of which either may be infinite.</summary>
    public ParameterBounds(double lower, double upper) => _ends = (lower, upper);

    /// <summary>The least value.</summary>
    public double Lower => _ends?.Lower ?? double.NegativeInfinity;

    /// <summary>The greatest value.</summary>
    public double Upper => _ends?.Upper ?? double.PositiveInfinity;

    /// <summary>Fixes a parameter at a value.</summary>
    public static implicit operator ParameterBounds(double value) => new(value, value);

    /// <summary>Keeps a parameter between two values.</summary>
    public static implicit operator ParameterBounds((double Lower, double Upper) ends) => new(ends.Lower, ends.Upper);

    /// <summary>A lower bound alone.</summary>
    public static ParameterBounds AtLeast(double lower) => new(lower, double.PositiveInfinity);

    /// <summary>An upper bound alone.</summary>
    public static ParameterBounds AtMost(double upper) => new(double.NegativeInfinity, upper);
}
