namespace Composable.Presets;

/// <summary>
/// Stochastic block BFGS with self-conditioning sketches (Gower, Goldfarb and Richtárik 2016), with an adaptive step and a diagonal H₀.
/// </summary>
[Solver]
[Svrg]
[SelfConditioningSketch]
[FactoredBlockLbfgs]
[AdaptiveStep]
public static partial class BlockFactSolver;
