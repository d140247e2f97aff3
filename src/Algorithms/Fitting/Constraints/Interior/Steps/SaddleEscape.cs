using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// Looks for a way down from a stationary point. Inverse iteration with the factor finds the direction of least curvature that the
/// constraints allow. Unless that curvature is clearly positive, the values along it decide.
/// </summary>
internal sealed class SaddleEscape(InteriorState state, NewtonSystem system, InertiaCorrection correction)
{
    /// <summary>A factor without damping magnifies a flat direction at once. A damped one needs many rounds to single out a saddle's.</summary>
    private const int DampedRounds = 40;

    /// <summary>A curvature is clearly positive above this share of the unit, for a move of each variable's size.</summary>
    private const double ClearCurvature = 1e-5;

    /// <summary>The first trial moves a variable by this share of its size, and each later one by a tenth as much as the last.</summary>
    private const double Reach = 0.3, Shrink = 0.1;
    private const int Lengths = 4;

    /// <summary>A trial goes at most this share of the way to a wall.</summary>
    private const double Fraction = 0.9;

    private readonly SlackProblem _problem = state.Problem;
    private readonly double[] _direction = new double[state.Step.Length], _noGaps = new double[state.Multipliers.Length];

    /// <summary>Leaves a point in <see cref="InteriorState.Trial"/> that is lower by more than a margin, or returns false.</summary>
    /// <param name="merit">The function whose minimum was sought. Its Newton system must be factored.</param>
    /// <param name="margin">A fall that is negligible.</param>
    [MethodImpl(Compile.OutOfLine)]
    public bool FindsLower(IMerit merit, double margin)
    {
        if (!FindsDoubtfulDirection())
            return false;

        double level = merit.Of(state.Here) - margin, reach = Reach;
        for (int trial = 0; trial < 2 * Lengths; trial++)
        {
            Vectors.Scale<double>(_direction, trial % 2 == 0 ? reach : -reach, state.Step);
            _problem.Walls.Move(state.Here, _problem.Walls.LongestStep(state.Here, state.Step, Fraction), state.Step, state.Trial);
            if (_problem.Evaluate(state.Trial) && merit.Of(state.Trial) < level)
                return true;

            reach *= trial % 2 == 0 ? 1 : Shrink;
        }

        return false;
    }

    [MethodImpl(Compile.OutOfLine)]
    private bool FindsDoubtfulDirection()
    {
        var supervisor = _problem.Supervisor;
        var random = new RandomSource(supervisor.Options.Seed + supervisor.Iterations);
        double[] direction = _direction, sizes = state.Sizes;
        for (int j = 0; j < _problem.Variables; j++)
            direction[j] = sizes[j] * ((2 * random.NextDouble()) - 1);

        double curvature = 0;
        for (int round = correction.Damping > 0 ? DampedRounds : 1; round > 0 && curvature >= 0; round--)
        {
            for (int j = 0; j < direction.Length; j++)
                direction[j] = j < _problem.Variables ? direction[j] / (sizes[j] * sizes[j]) : 0;

            system.Solve(direction, _noGaps, direction, state.MultiplierStep, isRough: true);
            if (!Normalise())
                return false;

            curvature = system.CurvatureAlong(direction) + (system.Softness * Vectors.Dot<double>(state.MultiplierStep, state.MultiplierStep));
        }

        return !system.Curvature.IsExact || curvature <= ClearCurvature * system.Unit;
    }

    /// <summary>Scales the direction so that its longest move is a variable's size. Returns false if there is no freedom to move.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private bool Normalise()
    {
        double longest = 0;
        for (int j = 0; j < _problem.Variables; j++)
            longest = Math.Max(longest, Math.Abs(_direction[j]) / state.Sizes[j]);

        if (!double.IsNormal(longest))
            return false;

        Vectors.Scale<double>(_direction, 1 / longest, _direction);
        Vectors.Scale<double>(state.MultiplierStep, 1 / longest, state.MultiplierStep);
        return true;
    }
}

/// <summary>A function of an iterate that a phase of the method minimises.</summary>
internal interface IMerit
{
    double Of(Iterate iterate);
}
