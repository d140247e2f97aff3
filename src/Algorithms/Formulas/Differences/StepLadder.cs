namespace Composable.Authoring;

/// <summary>The step that suits one variable at a point, and what a difference over it shows.</summary>
/// <param name="Step">The step.</param>
/// <param name="Fit">The function over that step.</param>
/// <param name="Error">About how wrong the slope is.</param>
/// <param name="IsRough">Whether the function has a kink or noise there that no step gets past.</param>
internal readonly record struct AxisSurvey(double Step, Parabola Fit, double Error, bool IsRough);

/// <summary>
/// Finds a variable's step by trial, since its value need not be its scale: it may be a date, or happen to be near 0. A step that is
/// too short shows rounding or noise, and one that is too long shows higher derivatives. In between, the differences over
/// neighbouring steps agree (after Stepleman and Winarsky 1979).
/// </summary>
/// <param name="near">The function.</param>
/// <param name="wantsAllDigits">
/// Whether to go on past half the digits, which do for a descent. An error of nearly dependent parameters is a small difference of slopes.
/// </param>
internal sealed class StepLadder<T>(Neighbourhood<T> near, bool wantsAllDigits)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Each rung's step is this multiple of the one below.</summary>
    private const double Ratio = 4;

    /// <summary>The rungs on each side of the first guess. They span 24 orders of magnitude.</summary>
    private const int Reach = 40;

    /// <summary>Two rungs agree if their slopes differ by less than this share, anywhere within the shorter step.</summary>
    private const double Agreement = 0.1;

    /// <summary>The shortest step, in roundings of the variable.</summary>
    private const double LeastRoundings = 64;

    /// <summary>At a kink the measured curvature falls by <see cref="Ratio"/> a rung, and where the function is smooth it stays.</summary>
    private const double RoughFall = 2;

    private readonly Parabola?[] _fits = new Parabola?[2 * (Reach + 1)];
    private int _variable;
    private double _guess;

    private static double Epsilon => Precision<T>.Epsilon;

    public AxisSurvey Survey(int variable, double guess)
    {
        _variable = variable;
        _guess = guess;
        Array.Clear(_fits);
        for (int distance = 0; distance <= Reach; distance++)
        {
            if (Agrees(-distance))
                return Refine(-distance);
            if (Agrees(distance))
                return Refine(distance);
        }

        return Unresolved();
    }

    private double Step(int rung) => _guess * Math.Pow(Ratio, rung);

    private Parabola Fit(int rung) => _fits[rung + Reach] ??= near.Fit(_variable, Step(rung));

    private double Error(int rung)
    {
        Parabola fit = Fit(rung), wider = Fit(rung + 1);
        double step = Step(rung);
        double rounding = Epsilon * Math.Abs(near.Value) / step;
        return Math.Abs(fit.Slope - wider.Slope) + (step * Math.Abs(fit.Curvature - wider.Curvature)) + rounding;
    }

    private bool Agrees(int rung)
    {
        // Two steps that the bounds cut to the same length would agree on anything.
        double size = Math.Abs(near[_variable]);
        double room = Math.Max(near.Room(_variable, 1), near.Room(_variable, -1));
        double longest = Math.Min(Math.Max(size, 1), room);
        bool isInRange = Math.Abs(rung) <= Reach && Step(rung) >= LeastRoundings * Epsilon * size && Step(rung + 1) <= longest;
        return isInRange && Error(rung) < Agreement * (Math.Abs(Fit(rung).Slope) + (Step(rung) * Math.Abs(Fit(rung).Curvature)));
    }

    /// <summary>Climbs or descends while the error falls, unless the slope has enough digits already.</summary>
    private AxisSurvey Refine(int rung)
    {
        double enough = wantsAllDigits ? Epsilon : Math.Sqrt(Epsilon);
        foreach (int way in (ReadOnlySpan<int>)[-1, 1])
        {
            while (Error(rung) > enough * Math.Abs(Fit(rung).Slope) && Agrees(rung + way) && Error(rung + way) < Error(rung))
                rung += way;
        }

        return new AxisSurvey(Step(rung), Fit(rung), Error(rung), IsRough: false);
    }

    /// <summary>No two rungs agree, so the function is rough there, or too flat to measure.</summary>
    private AxisSurvey Unresolved()
    {
        var fit = Fit(0);
        double noise = Precision<T>.Noise(near.Value);
        double bend = Math.Abs(fit.Curvature) * _guess * _guess;
        bool hasKink = bend > noise && Math.Abs(fit.Curvature) > RoughFall * Math.Abs(Fit(1).Curvature);
        bool hasStairs = fit is { Slope: 0, Curvature: 0 } && Array.Exists(_fits, other => other?.Fall > noise);
        return new AxisSurvey(_guess, fit, 0, hasKink || hasStairs);
    }
}
