namespace Composable;

/// <summary>How a point does in a constrained problem.</summary>
/// <param name="Point">The variables.</param>
/// <param name="Value">The objective alone.</param>
/// <param name="Slope">The norm of its gradient.</param>
/// <param name="Constraints">The value of each constraint.</param>
/// <param name="Violations">By how much each fails.</param>
internal sealed record Standing<T>(T[] Point, double Value, double Slope, double[] Constraints, double[] Violations)
{
    /// <summary>The largest violation.</summary>
    public double Violation => Violations.Aggregate(0.0, Math.Max);

    /// <summary>The largest violation, with each in its own unit.</summary>
    public double ViolationIn(double[] units) => Violations.Zip(units, static (one, unit) => one / unit).Aggregate(0.0, Math.Max);
}
