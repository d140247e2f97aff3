using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>
/// What the parts of the interior-point method share. The Lagrangian is f + yᵀ(c − s) − zᵀd, where d are the distances to the walls,
/// so the user's multipliers are −y. The barrier problem asks for each zₖ·dₖ = μ.
/// </summary>
internal sealed class InteriorState(int variables, int equalities, int inequalities)
{
    /// <summary>A step may use this much of a distance or a dual, and more as μ falls.</summary>
    private const double LeastFraction = 0.99, MostFraction = 1 - 1e-10;

    /// <summary>κ_Σ of Wächter and Biegler: a dual stays within this factor of μ/d.</summary>
    private const double DualRange = 1e10;

    public SlackProblem Problem { get; } = new(variables, equalities, inequalities);

    public Iterate Here { get; private set; } = new(variables, equalities + inequalities);

    public Iterate Trial { get; private set; } = new(variables, equalities + inequalities);

    /// <summary>μ.</summary>
    public double Weight { get; set; }

    /// <summary>y.</summary>
    public double[] Multipliers { get; } = new double[equalities + inequalities];

    /// <summary>z.</summary>
    public double[] Duals { get; } = new double[(2 * variables) + inequalities];

    /// <summary>The gradient of f + yᵀ(c − s), in the variables and the slacks.</summary>
    public double[] Slopes { get; } = new double[variables + equalities + inequalities];

    /// <summary>The size against which a move of each variable and slack is measured.</summary>
    public double[] Sizes { get; } = new double[variables + equalities + inequalities];

    /// <summary>Newton's step in the variables and the slacks.</summary>
    public double[] Step { get; } = new double[variables + equalities + inequalities];

    /// <summary>The same in y.</summary>
    public double[] MultiplierStep { get; } = new double[equalities + inequalities];

    /// <summary>τ, the fraction to the boundary.</summary>
    public double Fraction => Math.Clamp(1 - Weight, LeastFraction, MostFraction);

    /// <summary>Makes the trial the current iterate.</summary>
    public void Swap() => (Here, Trial) = (Trial, Here);

    /// <summary>Brings <see cref="Slopes"/> and <see cref="Sizes"/> up to date, with f weighted by 1 or by 0.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void FindSlopes(double objectiveWeight = 1)
    {
        double[] slopes = Slopes, point = Here.Point;
        Vectors.Scale<double>(Here.Gradient, objectiveWeight, slopes.AsSpan(0, variables));
        var jacobian = Problem.Jacobian;
        ReadOnlySpan<int> starts = jacobian.RowStarts, columns = jacobian.ColumnIndices;
        ReadOnlySpan<double> values = jacobian.Values;
        for (int i = 0; i < Multipliers.Length; i++)
        {
            double multiplier = Multipliers[i];
            slopes[variables + i] = i < equalities ? 0 : -multiplier;
            for (int k = starts[i]; k < starts[i + 1]; k++)
                slopes[columns[k]] += multiplier * values[k];
        }

        for (int j = 0; j < point.Length; j++)
            Sizes[j] = double.MaxNative(1, Math.Abs(point[j]));
    }

    /// <summary>Adds μ times the barrier's gradient to a vector.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void AddBarrierSlopes(Span<double> slopes)
    {
        var walls = Problem.Walls.All;
        double[] distances = Here.Distances;
        for (int k = 0; k < walls.Length; k++)
            slopes[walls[k].Index] += Weight * walls[k].Sign * (walls[k].Pull - (1 / distances[k]));
    }

    /// <summary>Gives the duals Newton's step that goes with <see cref="Step"/>, as far as they stay positive. Returns the share taken.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public double StepDuals()
    {
        var walls = Problem.Walls.All;
        double[] duals = Duals, before = Here.Distances, after = Trial.Distances;
        double length = 1, fraction = Fraction;
        for (int k = 0; k < walls.Length; k++)
        {
            double fall = -DualStep(walls[k], duals[k], before[k]);
            if (length * fall > fraction * duals[k])
                length = fraction * duals[k] / fall;
        }

        for (int k = 0; k < walls.Length; k++)
        {
            double dual = duals[k] + (length * DualStep(walls[k], duals[k], before[k])), centred = Weight / after[k];
            duals[k] = double.ClampNative(dual, centred * (1 / DualRange), centred * DualRange);
        }

        return length;
    }

    /// <summary>Sets each dual to μ/d.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public void CentreDuals()
    {
        for (int k = 0; k < Problem.Walls.All.Length; k++)
            Duals[k] = Weight / Here.Distances[k];
    }

    [MethodImpl(Compile.Inline)]
    private double DualStep(Wall wall, double dual, double distance) => ((Weight - (dual * wall.Sign * Step[wall.Index])) / distance) - dual;
}
