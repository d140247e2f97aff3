namespace Composable.Presets;

/// <summary>
/// SVRG with an L-BFGS metric from averaged iterates (Moritz, Nishihara and Jordan 2016), with an adaptive step and a diagonal H₀.
/// </summary>
[Solver]
[Svrg]
[AveragedIteratesSketch]
[Lbfgs]
[AdaptiveStep]
public static partial class SvrgLbfgsSolver;
