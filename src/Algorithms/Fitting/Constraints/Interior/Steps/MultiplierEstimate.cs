using System.Runtime.CompilerServices;

namespace Composable;

/// <summary>The multipliers that best cancel the slopes, by least squares from the Newton system without W.</summary>
internal sealed class MultiplierEstimate(InteriorState state, NewtonSystem system, InertiaCorrection correction)
{
    /// <summary>An estimate above this comes from nearly dependent constraints, and 0 is a better guess.</summary>
    private const double LargestEstimate = 1e3;

    /// <summary>Newton's multipliers are doubted above this multiple of the steepest slope, or this multiple of the last that proved right.</summary>
    private const double FirstDoubt = 1e6, NextDoubt = 100;

    private readonly double[] _newtons = new double[state.Multipliers.Length];
    private double _proven;

    /// <summary>Whether the last review met huge multipliers.</summary>
    public bool WereHuge { get; private set; }

    /// <summary>The size above which a multiplier is huge.</summary>
    public static double Huge(InteriorState state) => FirstDoubt * Math.Max(1, Vectors.MaxNorm<double>(state.Here.Gradient));

    public void Start() => (_proven, WereHuge) = (0, false);

    /// <summary>Sets y to the estimate.</summary>
    [MethodImpl(Compile.OutOfLine)]
    public Ending Take()
    {
        Array.Clear(state.Multipliers);
        FindResidual();
        system.Curvature.Update(objectiveWeight: 1);
        system.Curvature.Clear();
        if (system.Load() is { IsFinal: true } unloaded)
            return unloaded;
        if (correction.Factor(leastDamping: 1) is { IsFinal: true } unfactored)
            return unfactored;

        system.Solve(state.Slopes, state.Multipliers, state.Step, state.Multipliers, isRough: true);
        if (!(Vectors.MaxNorm<double>(state.Multipliers) <= LargestEstimate))
            Array.Clear(state.Multipliers);

        return default;
    }

    /// <summary>
    /// Replaces huge multipliers if the estimate does their work. A step gives those where the linearised constraints contradict each
    /// other, as more equalities than variables do. They cancel in the slopes, but would swamp W.
    /// </summary>
    [MethodImpl(Compile.OutOfLine)]
    public Ending Review()
    {
        double largest = Vectors.MaxNorm<double>(state.Multipliers);
        WereHuge = largest > FirstDoubt && largest > Huge(state);
        if (!WereHuge || largest <= NextDoubt * _proven)
            return default;

        double residual = FindResidual();
        state.Multipliers.CopyTo(_newtons, 0);
        var ending = Take();
        if (!(FindResidual() > residual))
            return ending;

        _newtons.CopyTo(state.Multipliers, 0);
        _proven = largest;
        return ending;
    }

    /// <summary>Leaves the slopes that neither the multipliers nor the duals cancel, and returns their length.</summary>
    [MethodImpl(Compile.OutOfLine)]
    private double FindResidual()
    {
        state.FindSlopes();
        var walls = state.Problem.Walls.All;
        for (int k = 0; k < walls.Length; k++)
            state.Slopes[walls[k].Index] -= walls[k].Sign * state.Duals[k];

        return Vectors.Norm<double>(state.Slopes);
    }
}
