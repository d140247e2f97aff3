using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Lowers μ each time that the barrier problem is solved to about that accuracy (Fiacco and McCormick), faster as it falls.</summary>
internal static class BarrierSchedule
{
    /// <summary>κ_ε, κ_μ and θ_μ of Wächter and Biegler.</summary>
    private const double Looseness = 10, Cut = 0.2, Power = 1.5;

    /// <summary>
    /// A step that needed damping is near a saddle, however small its errors. With a lower μ the way from there would hug the walls,
    /// so μ waits for up to this many such steps.
    /// </summary>
    private const int MostDampedSteps = 30;

    /// <summary>s_max: errors are measured against the multipliers once those average more than this.</summary>
    private const double LargeMultiplier = 100;

    /// <summary>The scaled constraints need not hold better than this for μ to fall, since rounding may not allow it.</summary>
    private const double SmallGap = 1e-10;

    /// <summary>Lowers μ as far as the iterate has earned, but not below a floor. Returns whether it fell.</summary>
    /// <param name="state">The iterate, with its slopes.</param>
    /// <param name="floor">The μ at which the run can converge.</param>
    /// <param name="isSolved">Whether rounding hides any further progress at this μ.</param>
    /// <param name="dampedSteps">How many steps in a row have needed damping.</param>
    [MethodImpl(Compile.OutOfLine)]
    public static bool Lower(InteriorState state, double floor, bool isSolved, int dampedSteps)
    {
        double before = state.Weight;
        if (before <= floor || (dampedSteps is > 0 and <= MostDampedSteps && !isSolved))
            return false;

        var errors = Errors.Of(state, state.Step);
        while (state.Weight > floor && (isSolved || errors.At(state.Weight) <= Looseness * state.Weight))
        {
            state.Weight = Math.Max(floor, Math.Min(Cut * state.Weight, Math.Pow(state.Weight, Power)));
            isSolved = false;
        }

        return state.Weight < before;
    }

    /// <summary>Takes μ to its floor at once. Returns whether it fell.</summary>
    public static bool Drop(InteriorState state, double floor)
    {
        bool falls = floor < Cut * state.Weight;
        state.Weight = Math.Min(state.Weight, floor);
        return falls;
    }

    /// <summary>How far an iterate is from solving a barrier problem, in the largest entry of each condition.</summary>
    private readonly record struct Errors(double Slope, double Gap, double LeastProduct, double MostProduct, double DualScale)
    {
        [MethodImpl(Compile.OutOfLine)]
        public static Errors Of(InteriorState state, Span<double> slopes)
        {
            var walls = state.Problem.Walls.All;
            state.Slopes.CopyTo(slopes);
            double duals = 0, least = double.PositiveInfinity, most = 0, multipliers = 0, gap = 0, slope = 0;
            for (int k = 0; k < walls.Length; k++)
            {
                double dual = state.Duals[k], product = dual * state.Here.Distances[k];
                slopes[walls[k].Index] -= walls[k].Sign * dual;
                duals += dual;
                least = double.MinNative(least, product);
                most = double.MaxNative(most, product);
            }

            for (int i = 0; i < state.Multipliers.Length; i++)
            {
                multipliers += Math.Abs(state.Multipliers[i]);
                gap = double.MaxNative(gap, Math.Abs(state.Here.Gaps[i]));
            }

            foreach (double entry in slopes)
                slope = double.MaxNative(slope, Math.Abs(entry));

            double slopeScale = ScaleOf(duals + multipliers, walls.Length + state.Multipliers.Length);
            return new Errors(slope / slopeScale, gap > SmallGap ? gap : 0, least, most, ScaleOf(duals, walls.Length));
        }

        public double At(double weight) => Math.Max(Math.Max(Slope, Gap), Math.Max(MostProduct - weight, weight - LeastProduct) / DualScale);

        private static double ScaleOf(double sum, int count) => Math.Max(1, sum / (LargeMultiplier * Math.Max(1, count)));
    }
}
