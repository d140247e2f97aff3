namespace Composable;

/// <summary>
/// Confirms a least-squares fit in a few passes, however ill-conditioned it is. In the variables z = R·x of a
/// <see cref="CurvatureNote"/> the Hessian is I + M, where M comes from the curvature of the residuals, and a saddle needs an
/// eigenvalue of M below −1. Powers of M never shrink a vector's part along such a direction, so there is none if they shrink a
/// random vector to nearly nothing. Each product is a move, on which values are held against slopes too.
/// </summary>
internal static class GuidedSurvey<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The length that is nearly nothing, where the first vector's entries were about 1. Few have less of any direction.</summary>
    private const double LeastPart = 0.002;

    /// <summary>Powers that shrink a vector by less than this factor would take longer than a search without a guess.</summary>
    private const double MostLeft = 0.25;

    /// <summary>A near move must raise the value by this many roundings, for a wrong slope to show beside them.</summary>
    private const double LeastRoundings = 100;

    /// <summary>Whether the point is a minimum. If that is not plain, nothing has been learnt.</summary>
    public static bool Confirms(ref Probe<T> probe, CurvatureNote guess)
    {
        double value = Math.Abs(probe.State.AnchorValue), near = Probe<T>.Near * value, far = Math.Sqrt(Probe<T>.Near) * value;
        if (guess.Room.Length == 0 || probe.State.Constraints.IsActive || !(near > LeastRoundings * probe.Noise))
            return false;

        double part = Draw(ref probe, guess.Room);
        for (int moves = 0; moves < 2 || part > LeastPart; moves++)
        {
            if (moves > 0 && part <= LeastPart)
                Draw(ref probe, guess.Room);

            double left = Multiply(ref probe, guess, rise: moves == 1 && guess.SparseScale == 0 ? far : near);
            if (!(left <= MostLeft))
                return false;

            part *= left;
        }

        return guess.SparseScale == 0 || RisesAfar(ref probe, Math.Sqrt(far / near));
    }

    /// <summary>A far move bends a large model too much for a parabola. It must only rise, and by an amount that lies between its slopes.</summary>
    private static bool RisesAfar(ref Probe<T> probe, double step) =>
        probe.Try(step) is { Rise: > 0 } trial && Math.Abs(trial.Excess) <= probe.Faint;

    /// <summary>Replaces the vector in the guess's room by R⁻¹ or R⁻ᵀ times it.</summary>
    private static void Solve(ref Probe<T> probe, CurvatureNote guess, bool isUpper)
    {
        if (guess.SparseScale > 0)
        {
            var factor = probe.State.FindShared<SparseFactor>()!;
            if (isUpper)
                factor.SolveUpper(guess.Room);
            else
                factor.SolveLower(guess.Room);

            Vectors.Scale<double>(guess.Room, 1 / Math.Sqrt(guess.SparseScale), guess.Room);
        }
        else if (isUpper)
        {
            Cholesky.SolveUpper<double>(guess.Factor, guess.Room);
        }
        else
        {
            Cholesky.SolveLower<double>(guess.Factor, guess.Room);
        }
    }

    /// <summary>Writes a random vector, and returns its length.</summary>
    private static double Draw(ref Probe<T> probe, Span<double> vector)
    {
        foreach (ref double entry in vector)
            entry = Probe<T>.RandomFactor(ref probe.Random, canFall: true, canRise: true);

        return Vectors.Norm<double>(vector);
    }

    /// <summary>
    /// Replaces the vector z by a multiple of M·z, and returns ‖M·z‖/‖z‖. It is NaN if the values are not those that the slopes promise.
    /// </summary>
    /// <param name="probe">The probe.</param>
    /// <param name="guess">The factor, and z in its room.</param>
    /// <param name="rise">The rise of the value that the guess is to expect of the move.</param>
    private static double Multiply(ref Probe<T> probe, CurvatureNote guess, double rise)
    {
        Span<double> vector = guess.Room;
        Span<T> whitened = probe.Scratch(0), direction = probe.Direction;
        double length = Math.Sqrt(2 * rise), factor = length / Vectors.Norm<double>(vector);
        for (int j = 0; j < vector.Length; j++)
        {
            vector[j] *= factor;
            whitened[j] = vector[j].To<T>();
        }

        Solve(ref probe, guess, isUpper: true);
        for (int j = 0; j < vector.Length; j++)
            direction[j] = vector[j].To<T>();

        if (probe.State.IsSpent || !probe.Try(1).IsParabola(probe.Noise))
            return double.NaN;

        ReadOnlySpan<T> before = probe.State.AnchorGradient, after = probe.State.Gradient;
        for (int j = 0; j < vector.Length; j++)
            vector[j] = (after[j] - before[j]).ToDouble();

        Solve(ref probe, guess, isUpper: false);
        for (int j = 0; j < vector.Length; j++)
            vector[j] -= whitened[j].ToDouble();

        return Vectors.Norm<double>(vector) / length;
    }
}
