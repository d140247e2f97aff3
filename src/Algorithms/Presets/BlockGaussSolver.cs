namespace Composable.Presets;

/// <summary>
/// Stochastic block BFGS with Gaussian sketches (Gower, Goldfarb and Richtárik 2016), with an adaptive step and a diagonal H₀.
/// </summary>
[Solver]
[Svrg]
[GaussianSketch]
[BlockLbfgs]
[AdaptiveStep]
public static partial class BlockGaussSolver;
