using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>Scales the objective and each constraint so that its steepest slope near the start lies between 1 and 100.</summary>
internal static class Scaling
{
    public const double Steepest = 100;

    /// <summary>No constraint is scaled up beyond this value. One that is flat and far from 0, as a long product, would hide all others.</summary>
    private const double LargestValue = 1e3;

    /// <summary>A slope may vanish at the start by chance, so a second point is asked, this share of each variable's size away.</summary>
    private const double Reach = 0.01;

    /// <summary>No scale is further from 1 than this factor, which keeps the products of the method in range.</summary>
    private const double Widest = 1e100;

    /// <summary>Sets the scales, from an iterate that was evaluated without any. Both iterates must be evaluated again afterwards.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static Ending Choose(InteriorState state)
    {
        var problem = state.Problem;
        double[] slopes = state.MultiplierStep;
        Array.Clear(slopes);
        if (problem.Linearize(state.Here) is { IsFinal: true } ending)
            return ending;

        AddSteepest(problem.Jacobian, slopes, double.PositiveInfinity);
        double slope = Vectors.MaxNorm<double>(state.Here.Gradient);
        bool hasFlatRow = slopes.AsSpan().ContainsAnyInRange(0, Math.BitDecrement(1));
        if ((hasFlatRow || slope < 1) && Jiggle(state))
        {
            slope = Math.Max(slope, Math.Min(1, Vectors.MaxNorm<double>(state.Trial.Gradient)));
            if (hasFlatRow && !problem.Linearize(state.Trial).IsFinal)
                AddSteepest(problem.Jacobian, slopes, 1);
        }

        problem.ObjectiveScale = For(slope);
        for (int i = 0; i < slopes.Length; i++)
            problem.RowScales[i] = Math.Min(For(slopes[i]), Math.Max(1, LargestValue / problem.Failure(state.Here, i)));

        return default;
    }

    /// <summary>Evaluates a random point nearby as the trial. Returns whether all is finite there.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public static bool Jiggle(InteriorState state)
    {
        var (problem, here) = (state.Problem, state.Here);
        var walls = problem.Walls;
        var random = new RandomSource(problem.Supervisor.Options.Seed);
        Array.Clear(state.Step);
        for (int j = 0; j < problem.Variables; j++)
        {
            double x = here.Point[j], move = Reach * Math.Max(1, Math.Abs(x)) * ((2 * random.NextDouble()) - 1);
            state.Step[j] = Math.Clamp(move, (walls.Lower[j] - x) / 2, (walls.Upper[j] - x) / 2);
        }

        walls.Move(here, 1, state.Step, state.Trial);
        return problem.Evaluate(state.Trial);
    }

    private static double For(double slope) => slope == 0 ? 1 : Math.Clamp(Math.Clamp(slope, 1, Steepest) / slope, 1 / Widest, Widest);

    [MethodImpl(Compile.OutOfLine)]
    private static void AddSteepest(SparseRows jacobian, Span<double> slopes, double most)
    {
        var starts = jacobian.RowStarts;
        for (int i = 0; i < slopes.Length; i++)
            slopes[i] = Math.Max(slopes[i], Math.Min(most, Vectors.MaxNorm<double>(jacobian.Values[starts[i]..starts[i + 1]])));
    }
}
