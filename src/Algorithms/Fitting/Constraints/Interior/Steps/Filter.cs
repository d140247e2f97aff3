namespace Composable;

/// <summary>The pairs of infeasibility θ and barrier value φ that a later point must improve on, in one or the other.</summary>
internal sealed class Filter
{
    /// <summary>γ_θ and γ_φ: an improvement must be at least these shares of θ.</summary>
    private const double InfeasibilityMargin = 1e-5, ValueMargin = 1e-8;

    /// <summary>Few runs keep more pairs, so the list need not grow in a later one.</summary>
    private const int UsualPairs = 64;

    private readonly List<(double Infeasibility, double Value)> _pairs = new(UsualPairs);

    public bool IsEmpty => _pairs.Count == 0;

    /// <summary>The pair that a point must beat in order to count as better than one with these values.</summary>
    public static (double Infeasibility, double Value) Envelope(double infeasibility, double value) =>
        ((1 - InfeasibilityMargin) * infeasibility, value - (ValueMargin * infeasibility));

    /// <summary>The step length below which the linear models promise no such improvement.</summary>
    public static double ShortestUseful(double infeasibility, double slope) =>
        slope < 0 ? Math.Min(InfeasibilityMargin, ValueMargin * infeasibility / -slope) : InfeasibilityMargin;

    public void Clear() => _pairs.Clear();

    public void Add(double infeasibility, double value) => _pairs.Add(Envelope(infeasibility, value));

    public bool Admits(double infeasibility, double value)
    {
        foreach (var pair in _pairs)
        {
            if (infeasibility > pair.Infeasibility && value > pair.Value)
                return false;
        }

        return true;
    }
}
