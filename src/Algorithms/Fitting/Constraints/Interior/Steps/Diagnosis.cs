using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Composable;

/// <summary>Says why a run that has not converged ends.</summary>
internal static class Diagnosis
{
    /// <summary>A variable of this size, or a scaled value this far below 0, is on its way to infinity.</summary>
    private const double Endless = 1e20;

    /// <summary>A violation below this share of a constraint's terms is rounding error.</summary>
    private const double Rounding = 1e-13;

    /// <summary>A scaled constraint's slope began near 1, and has vanished below this.</summary>
    private const double VanishedSlope = 1e-6;

    /// <summary>Ends a run whose iterates leave for infinity.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Ending OfRunaway(InteriorState state, double firstSize, double firstValue)
    {
        var here = state.Here;
        bool isFar = Vectors.Norm<double>(here.Variables) > Endless * firstSize;
        if (!isFar && firstValue - here.Value < Endless * firstSize * Math.Max(1, Math.Abs(firstValue)))
            return default;

        int largest = IndexOfLargest(here.Variables);
        string place = Invariant($"variable {largest} has reached {here.Point[largest]:G3}");
        return here.Value < firstValue && HoldsTo(state, Math.Max(Rounding, state.Problem.Tolerance))
            ? new(SolverStatus.Diverged, $"The objective falls without bound among the feasible points: {place}.", StopCause.Unbounded)
            : new(SolverStatus.Stalled, $"The iterates ran away from the constraints: {place}, and {Worst(state)}.");
    }

    /// <summary>
    /// Ends a run whose multiplier grows only because its constraint's slope vanishes. Any point looks stationary in that limit, as the
    /// origin does under x·y = 0.
    /// </summary>
    /// <param name="state">A feasible iterate.</param>
    /// <param name="seemsStationary">Whether it has met the stopping test. Until then the run has a chance to move on.</param>
    public static Ending OfCusp(InteriorState state, bool seemsStationary)
    {
        var jacobian = state.Problem.Jacobian;
        double huge = seemsStationary ? MultiplierEstimate.Huge(state) : Endless;
        for (int i = 0; i < state.Multipliers.Length; i++)
        {
            if (Math.Abs(state.Multipliers[i]) <= huge)
                continue;

            double reach = 0;
            for (int k = jacobian.RowStarts[i]; k < jacobian.RowStarts[i + 1]; k++)
                reach += Math.Abs(jacobian.Values[k]) * state.Sizes[jacobian.ColumnIndices[k]];

            // A constraint without any slope is a constant.
            if (reach is > 0 and < VanishedSlope)
                return new(SolverStatus.Stalled, $"The slope of {state.Problem.NameOf(i)} vanishes, so nothing shows the point to be a minimum.");
        }

        return default;
    }

    /// <summary>Ends a run that can make no more progress.</summary>
    /// <param name="state">The last iterate.</param>
    /// <param name="isLostInRounding">Whether its steps promise nothing that rounding would show.</param>
    public static Ending OfStandstill(InteriorState state, bool isLostInRounding)
    {
        if (!state.Here.IsFeasible)
        {
            return HoldsTo(state, Rounding)
                ? new(SolverStatus.PrecisionLimit, ConstraintNames.LostInRounding(Worst(state)))
                : new(SolverStatus.Stalled, ConstraintNames.Stuck(Worst(state)));
        }

        return isLostInRounding
            ? new(SolverStatus.PrecisionLimit)
            : new(SolverStatus.Stalled, "The point is feasible, but no multipliers were found that make it stationary. Is the model smooth?");
    }

    /// <summary>Ends a run that can lower its violation no further.</summary>
    /// <param name="state">The last iterate.</param>
    /// <param name="isStationary">Whether the derivatives promise no more either.</param>
    public static Ending OfLeastViolation(InteriorState state, bool isStationary) =>
        HoldsTo(state, Rounding) || !isStationary
            ? OfStandstill(state, isLostInRounding: true)
            : new(SolverStatus.Infeasible, ConstraintNames.Infeasible(Worst(state)));

    /// <summary>Whether each constraint holds outright, or to a share of its terms.</summary>
    private static bool HoldsTo(InteriorState state, double share)
    {
        var problem = state.Problem;
        for (int i = 0; i < problem.Count; i++)
        {
            if (problem.Failure(state.Here, i) > Math.Max(share * problem.RowTerms[i], problem.Tolerance * Math.Min(1, problem.RowScales[i])))
                return false;
        }

        return true;
    }

    private static string Worst(InteriorState state)
    {
        var problem = state.Problem;
        double[] failures = [.. Enumerable.Range(0, problem.Count).Select(row => problem.Failure(state.Here, row) / problem.RowScales[row])];
        int worst = IndexOfLargest(failures);
        return worst < 0 ? "no constraint fails" : ConstraintNames.Failure(problem.NameOf(worst), failures[worst]);
    }

    private static int IndexOfLargest(ReadOnlySpan<double> values) => TensorPrimitives.IndexOfMaxMagnitude(values);
}
