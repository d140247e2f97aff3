namespace Composable.Presets;

/// <summary>
/// Stochastic block BFGS on previous directions (Gower, Goldfarb and Richtárik 2016), with an adaptive step and a diagonal H₀.
/// </summary>
[Solver]
[Svrg]
[PreviousDirectionsSketch]
[BlockLbfgs]
[AdaptiveStep]
public static partial class BlockPrevSolver;
