namespace Composable;

/// <summary>Damps the Newton system until its step leads downhill (Wächter and Biegler 2006, algorithm IC).</summary>
internal sealed class InertiaCorrection(NewtonSystem system, Supervisor supervisor)
{
    private const double FirstDamping = 1e-4, LeastDamping = 1e-12, MostDamping = 1e30;

    /// <summary>A search starts from this share of the last damping that was needed.</summary>
    private const double Relief = 1 / 3.0;

    /// <summary>The damping grows by this factor, and by the larger one while its size is not known.</summary>
    private const double Growth = 8, FirstGrowth = 100;

    /// <summary>Pivots that rounding has spoilt are moved further from 0, by this factor each time and up to a limit.</summary>
    private const double CautionGrowth = 100, MostCaution = 1e4;

    private double _lastNeeded;

    /// <summary>The δ of the current factor.</summary>
    public double Damping { get; private set; }

    /// <summary>How many factorisations had to be repeated.</summary>
    public long Repairs { get; private set; }

    public void Start() => (_lastNeeded, Damping, Repairs) = (0, 0, 0);

    /// <summary>Factors the loaded system with at least some damping.</summary>
    public Ending Factor(double leastDamping = 0)
    {
        double caution = 1;
        for (Damping = leastDamping; Damping < MostDamping; Repairs++)
        {
            var inertia = system.Factor(Damping, caution);
            if (inertia == Inertia.Interrupted)
                return new(supervisor.InterruptedAs);

            if (inertia == Inertia.Right)
            {
                _lastNeeded = Damping > leastDamping ? Damping : _lastNeeded;
                return default;
            }

            if (inertia == Inertia.Singular && caution < MostCaution)
                caution *= CautionGrowth;
            else
                Damping = Next();
        }

        return new(SolverStatus.Stalled, "No damping makes the Newton system positive definite. The derivatives may have overflowed.");
    }

    private double Next() => _lastNeeded == 0
        ? Math.Max(FirstDamping, FirstGrowth * Damping)
        : Math.Max(Math.Max(LeastDamping, Relief * _lastNeeded), Growth * Damping);
}
