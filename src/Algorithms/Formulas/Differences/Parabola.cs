namespace Composable.Authoring;

/// <summary>A function along one variable, fitted to its values at a point and at two more that are about a step away.</summary>
/// <param name="Slope">The first derivative, or NaN if the function is not finite on either side.</param>
/// <param name="Curvature">The second derivative.</param>
/// <param name="Fall">How far the lower of the two values is below that at the point.</param>
internal readonly record struct Parabola(double Slope, double Curvature, double Fall)
{
    /// <summary>The parabola through two samples, or the line through the first if the second is of no use.</summary>
    public static Parabola Through(AxisSample first, AxisSample second)
    {
        if (!second.IsUsable || second.Offset == first.Offset)
            return new Parabola(first.Slope, 0, -first.Rise);

        double halfCurvature = (second.Slope - first.Slope) / (second.Offset - first.Offset);
        return new Parabola(first.Slope - (halfCurvature * first.Offset), 2 * halfCurvature, -Math.Min(first.Rise, second.Rise));
    }
}

/// <summary>The move of one variable that rounding and the bounds allowed, and the change of value that it brought.</summary>
internal readonly record struct AxisSample(double Offset, double Rise)
{
    public double Slope => Rise / Offset;

    public bool IsUsable => double.IsFinite(Slope);
}
