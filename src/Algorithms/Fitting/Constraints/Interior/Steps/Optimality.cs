using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// The stopping test. It asks how much the value could still change, to first order, if each variable moved by its size or up to its
/// bound and the constraints were met exactly. That needs neither μ nor the duals, and does not depend on any scale.
/// </summary>
/// <param name="Gain">That change.</param>
/// <param name="Complementarity">Σ z·d, the part of it that the barrier accounts for.</param>
/// <param name="Target">The change that is negligible.</param>
/// <param name="GradientNorm">The length of the Lagrangian's gradient in the variables that no bound holds, in the user's units.</param>
internal readonly record struct Optimality(double Gain, double Complementarity, double Target, double GradientNorm)
{
    /// <summary>A value below this share of its terms has cancelled by chance, and says nothing of their accuracy.</summary>
    private const double LeastShareOfTerms = 1e-4;

    /// <summary>μ falls until the barrier accounts for this share of the target.</summary>
    private const double BarrierShare = 0.1;

    /// <summary>With the tolerance 0, μ still has this floor, which keeps its squares in range.</summary>
    private const double LeastWeight = 1e-100;

    [MethodImpl(Compile.OutOfLine)]
    public static Optimality Of(InteriorState state)
    {
        var (problem, here) = (state.Problem, state.Here);
        double[] point = here.Point, slopes = state.Slopes, sizes = state.Sizes, lower = problem.Walls.Lower, upper = problem.Walls.Upper;
        double gain = 0, squares = 0, reach = 0;
        for (int j = 0; j < point.Length; j++)
        {
            double slope = Math.Abs(slopes[j]), room = slopes[j] > 0 ? point[j] - lower[j] : upper[j] - point[j];
            gain += slope * double.MinNative(room, sizes[j]);
            if (j >= problem.Variables)
                continue;

            squares += IsHeld(room, slope, sizes[j]) ? 0 : slope * slope;
            reach += Math.Abs(here.Gradient[j]) * sizes[j];
        }

        for (int i = 0; i < here.Gaps.Length; i++)
            gain += Math.Abs(state.Multipliers[i] * here.Gaps[i]);

        // A constant in f must not loosen the test, and a minimum of 0 must not make it endless.
        double size = Math.Max(Math.Min(Math.Abs(here.Value), reach), LeastShareOfTerms * here.Terms);
        double target = problem.Tolerance * Math.Max(size, problem.Tolerance * OutrightUnit(problem));
        int walls = problem.Walls.All.Length;
        double complementarity = Vectors.Dot<double>(state.Duals.AsSpan(0, walls), here.Distances.AsSpan(0, walls));
        return new Optimality(gain, complementarity, target, Math.Sqrt(squares) / problem.ObjectiveScale);
    }

    /// <summary>Whether a bound holds a variable: its distance is the smaller factor of the complementarity.</summary>
    [MethodImpl(Compile.Inline)]
    public static bool IsHeld(double room, double slope, double size) => room < slope * size * size;

    /// <summary>The least μ that is of any use.</summary>
    public double WeightFloor(InteriorState state) => Math.Max(LeastWeight, BarrierShare * Target / Math.Max(1, state.Problem.Walls.All.Length));

    /// <summary>Rounding can keep the slopes up, so it also suffices that they are small and a whole Newton step promised nothing.</summary>
    /// <param name="state">The iterate.</param>
    /// <param name="promise">What the last step promised, or infinity if it was damped or cut short.</param>
    public bool IsMet(InteriorState state, double promise)
    {
        var problem = state.Problem;
        double small = Math.Max(Target / Math.Sqrt(problem.Tolerance), Math.Sqrt(problem.Tolerance) * OutrightUnit(problem));
        return state.Here.IsFeasible && (Gain <= Target || (promise + Complementarity <= Target && Gain <= small));
    }

    /// <summary>The lesser of 1 in the user's units and 1 in the scaled ones.</summary>
    private static double OutrightUnit(SlackProblem problem) => Math.Min(1, problem.ObjectiveScale);
}
