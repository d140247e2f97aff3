namespace Composable;

/// <summary>
/// Bounds the gap under an L1 penalty, where the Hessian may be singular. The smooth part lies above its tangent, and no loss is negative,
/// so l1·‖w*‖₁ ≤ f. Together these give f − f* ≤ gᵀw + l1·‖w‖₁ + f·max(0, ‖g‖∞/l1 − 1).
/// </summary>
internal static class L1Bound
{
    /// <summary>With an intercept, the columns' means take its slope out of the others'. Without one they are empty.</summary>
    public static double Gap<T>(LinearProblem<T> problem, ReadOnlySpan<T> point, double value, ReadOnlySpan<T> gradient, ReadOnlySpan<T> means)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double sum = 0, steepest = 0;
        for (int j = 0; j < point.Length - (means.IsEmpty ? 0 : 1); j++)
        {
            double slope = gradient[j].ToDouble() - (means.IsEmpty ? 0 : gradient[^1].ToDouble() * means[j].ToDouble()), weight = point[j].ToDouble();
            (sum, steepest) = (sum + (slope * weight) + (problem.L1 * Math.Abs(weight)), Math.Max(steepest, Math.Abs(slope)));
        }

        return sum + (value * Math.Max(0, (steepest / problem.L1) - 1));
    }
}
