namespace Composable;

/// <summary>
/// Tells a jump of the slope from a great curvature. Either makes Newton's step tiny, but only the second shows a minimum:
/// the objective may still fall along a kink.
/// </summary>
internal static class Kink<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>The slope's change is measured again over a stretch this many times as long.</summary>
    private const double Stretch = 32;

    /// <summary>Curvature would make the change grow with the stretch. A jump leaves it below this multiple.</summary>
    private const double LeastGrowth = 4;

    /// <summary>A change below this share of the slope cannot be what made the step tiny.</summary>
    private const double LeastJump = 0.01;

    /// <summary>Whether the slope jumps within a short move of the anchor, either way. It costs up to four passes.</summary>
    public static bool IsNear<TObjective>(ref SolverState<T> state, ref TObjective objective, ReadOnlySpan<T> move)
        where TObjective : IObjective<T>
    {
        double slope = Math.Abs(Vectors.Dot(state.ProjectedGradient, move));
        double change = ChangeOfSlope(ref state, ref objective, move, 1);
        bool isJump = change > LeastJump * slope && ChangeOfSlope(ref state, ref objective, move, Stretch) < LeastGrowth * change;
        state.ReturnToAnchor();
        return isJump;
    }

    private static double ChangeOfSlope<TObjective>(ref SolverState<T> state, ref TObjective objective, ReadOnlySpan<T> move, double length)
        where TObjective : IObjective<T> =>
            SlopeAt(ref state, ref objective, move, length) - SlopeAt(ref state, ref objective, move, -length);

    private static double SlopeAt<TObjective>(ref SolverState<T> state, ref TObjective objective, ReadOnlySpan<T> move, double length)
        where TObjective : IObjective<T>
    {
        Ray<T>.Place(ref state, move, length);
        state.Evaluate(ref objective);
        return Vectors.Dot<T>(state.Gradient, move);
    }
}
