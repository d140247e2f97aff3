namespace Composable;

/// <summary>What a move from the anchor did to the value, beside what the slopes at its two ends say of it.</summary>
/// <param name="Step">The multiple of the probe's direction.</param>
/// <param name="Rise">The change of value. It is NaN where the objective is not finite.</param>
/// <param name="Promised">The move times the slope at the anchor.</param>
/// <param name="Arrived">The move times the slope at its end.</param>
internal readonly record struct Trial(double Step, double Rise, double Promised, double Arrived)
{
    /// <summary>Beyond a parabola, a smooth function may leave the trapezoidal rule by this share of its change of slope.</summary>
    private const double Bend = 0.05;

    /// <summary>Over a near move in double, it usually stays within this share.</summary>
    private const double CloseBend = 5e-4;

    /// <summary>A slope that is wrong by less than this share cannot have misled a run.</summary>
    private const double SlopeError = 1e-3;

    public bool IsFinite => double.IsFinite(Rise);

    /// <summary>The error of the trapezoidal rule, which is exact for a parabola.</summary>
    public double Mismatch => Rise - ((Promised + Arrived) / 2);

    /// <summary>
    /// How far the rise lies outside the two slopes. By the mean value theorem it is 0 wherever the slope changes one way, also
    /// across a kink.
    /// </summary>
    public double Excess => Rise - Math.Clamp(Rise, Math.Min(Promised, Arrived), Math.Max(Promised, Arrived));

    /// <summary>Whether the move is short enough for a parabola, and the values are those of that parabola.</summary>
    public bool IsParabola(double noise) => Math.Abs(Mismatch) <= (Bend * Math.Abs(Arrived - Promised)) + (SlopeError * Math.Abs(Promised)) + noise;

    /// <summary>The same with so little to spare that a fault could hardly have passed by chance.</summary>
    public bool IsCloseParabola(double noise) => Math.Abs(Mismatch) <= (CloseBend * Math.Abs(Arrived - Promised)) + noise;

    /// <summary>The stretch from a shorter trial on the same ray to this one.</summary>
    public Trial Beyond(Trial inner)
    {
        double width = Step - inner.Step;
        return new Trial(width, Rise - inner.Rise, inner.Arrived / inner.Step * width, Arrived / Step * width);
    }
}
