namespace Composable.Presets;

/// <summary>
/// Stochastic L-BFGS with importance sampling, a growing anchor and a geometric average (Zhao, Haskell and Tan 2017), with an adaptive
/// step.
/// </summary>
[Solver]
[GrowingSvrg]
[LipschitzSampling]
[AveragedIteratesSketch]
[Lbfgs]
[AdaptiveStep]
[GeometricAverage]
public static partial class SvrgLbfgsFastSolver;
