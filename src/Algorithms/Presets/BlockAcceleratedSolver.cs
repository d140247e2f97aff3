namespace Composable.Presets;

/// <summary>
/// SVRG with an accelerated dense metric from Gaussian sketches (Gower, Hanzely, Richtárik and Stich 2018, Algorithm 2), with an
/// adaptive step.
/// </summary>
[Solver]
[Svrg]
[GaussianSketch]
[HessianProducts]
[AcceleratedBfgs]
[AdaptiveStep]
public static partial class BlockAcceleratedSolver;
