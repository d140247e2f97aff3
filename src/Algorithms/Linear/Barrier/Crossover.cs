namespace Composable;

/// <summary>Turns a barrier's minimum into a point with exact zeros, and with variables exactly on their bounds.</summary>
internal sealed class Crossover<T>(BarrierNewton<T> newton, NewtonSolver<T> solver, VariableBarrier<T> barrier, Constraints<T> constraints)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// A variable's distance from its wall (the nearest bound, or the L1 penalty's kink at zero) goes as μ if the wall is active,
    /// as √μ if it is only just active, and stays the same if it is not. This exponent lies between the last two.
    /// </summary>
    private const double LeastExponent = 0.35;

    /// <summary>A variable that gets more than this share of its curvature from the barrier is held by its wall.</summary>
    private const double MostBarrierShare = 0.5;

    private readonly T[] _previous = new T[newton.Point.Length];
    private readonly T[] _jump = new T[newton.Point.Length];
    private readonly T[] _response = new T[newton.Point.Length];
    private double _previousSmoothing;

    /// <summary>Puts the variables that are heading for a wall on it, and corrects the free ones for that by a Newton step.</summary>
    public void Write(double smoothing, Span<T> result)
    {
        var system = solver.System;
        newton.Linearize(smoothing);
        solver.Diagonal.Refresh();
        double shrinkage = _previousSmoothing > 0 ? Math.Pow(smoothing / _previousSmoothing, LeastExponent) : 0;
        for (int j = 0; j < result.Length; j++)
        {
            double value = newton.Point[j].ToDouble(), wall = barrier.NearestWall(j, value);
            bool isClosing = Math.Abs(value - wall) <= shrinkage * Math.Abs(_previous[j].ToDouble() - wall);
            double barrierShare = barrier.Derivatives(j, value, newton.Mu(smoothing)).Curvature * solver.Diagonal.Inverses[j].ToDouble();
            system.Held[j] |= double.IsFinite(wall) && (isClosing || barrierShare > MostBarrierShare);
            system.Pulls[j] = barrier.Pull(j, value);
            result[j] = system.Held[j] ? wall.To<T>() : newton.Point[j];
            _jump[j] = result[j] - newton.Point[j];
        }

        system.MultiplyRows(_jump, _response);
        system.WriteResidual(_jump);
        Vectors.AddScaled<T>(_jump, -1, _response);
        system.ClearHeld(_jump);
        solver.Solve(_jump);
        for (int j = 0; j < result.Length; j++)
            result[j] = T.Clamp(result[j] + _jump[j], constraints.Lower[j], constraints.Upper[j]);
        newton.Point.CopyTo(_previous);
        _previousSmoothing = smoothing;
    }
}
